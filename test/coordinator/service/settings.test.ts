import { expect, test } from 'vitest';
import { readServiceSettings } from '../../../coordinator/service/settings.js';
import { YamlDocument } from '../../../core/runtime/files/yaml-document.js';

function proxiesOf(proxies: string[]) {
  const settings = new YamlDocument('coordinator.yaml', JSON.stringify({ service: { proxies } }));
  return readServiceSettings({ directory: '.', settings }, {}).proxies;
}

test('takes addresses and ranges for proxies, and says where any other is', () => {
  const good = ['10.0.0.7', '10.0.0.0/32', '::1', 'fd00::/64'];
  expect(proxiesOf(good)).toEqual(good);
  for (const bad of ['proxy.example.org', '10.0.0.0/33', '0.0.0.0/0', '10.0.0.7:80', '']) {
    expect(() => proxiesOf([bad]), bad).toThrow(/coordinator.yaml:1.*not an IP address or a range/);
  }
});
