import type { Service } from '../../service/service.js';
import type { Api } from '../api.js';
import { addLoginRoutes } from './logins.js';
import { addPasswordRoutes } from './passwords.js';
import { addSingleSignOnRoutes } from './single-sign-on.js';
import { addTokenRoutes } from './tokens.js';
import { addUserRoutes } from './users.js';

export function addAccountRoutes(api: Api, service: Service): void {
  addLoginRoutes(api, service);
  addPasswordRoutes(api, service);
  addSingleSignOnRoutes(api, service);
  addUserRoutes(api, service);
  addTokenRoutes(api, service);
}
