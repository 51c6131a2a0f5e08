import type { Service } from '../../service/service.js';
import type { Api } from '../api.js';

export function addReconciliationRoutes(api: Api, service: Service): void {
  void [api, service];
}
