import { join } from 'node:path';
import Type from 'typebox';
import { dayOf } from '../../core/runtime/certificates/checks.js';
import { badInput } from '../../core/runtime/errors.js';
import { YamlDocument } from '../../core/runtime/files/yaml-document.js';
import { suggestion } from '../../core/runtime/suggestion.js';
import { SITE_FILE } from '../config/site-file.js';
import { editSiteFile, partnerIn } from './edit-site-file.js';

/** No more of the file than this need be in order, so that no other mistake in it can hold up a revocation. */
const WithPartners = Type.Object({ partners: Type.Optional(Type.Record(Type.String(), Type.Unknown())) });

/** False if it was revoked already. Its entry stays, so that the audit log can name it if it calls again. */
export function revokePartner(directory: string, name: string): Promise<boolean> {
  const path = join(directory, SITE_FILE);
  return editSiteFile(directory, ({ document, readFile }) => {
    const names = Object.keys(new YamlDocument(path, readFile(path)).read(WithPartners, []).partners ?? {});
    if (!names.includes(name)) {
      const remedy = names.length === 0 ? 'It has granted none.' : suggestion(name, names);
      throw badInput(`${path} has no partner "${name}". ${remedy}`);
    }
    const partner = partnerIn(document, name);
    if (partner.has('revoked')) {
      return false;
    }
    partner.set('revoked', dayOf(new Date()));
    return true;
  });
}
