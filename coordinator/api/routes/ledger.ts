import type { Service } from '../../service/service.js';
import type { Api } from '../api.js';

export function addLedgerRoutes(api: Api, service: Service): void {
  void [api, service];
}
