import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startCoordinator } from '../../support/coordinator.js';
import { loggedIn } from '../service/accounts/visitors.js';

const ROLES = ['investigator', 'reviewer', 'administrator'];

/** Written out here, so that a new route, or a change of who may call one, has to be decided twice. */
const LEAST_ROLE = {
  anyone: `GET /healthz, GET /readyz, GET /v1/auth/session, POST /v1/auth/login, POST /v1/auth/logout,
    POST /v1/auth/register, POST /v1/auth/reset, GET /v1/auth/oidc, GET /v1/auth/oidc/callback`,
  investigator: `POST /v1/auth/password, GET /v1/tokens, POST /v1/tokens, DELETE /v1/tokens/{id},
    GET /v1/enquiries, POST /v1/enquiries, GET /v1/enquiries/{id}, POST /v1/enquiries/{id}/why-not,
    GET /v1/sites, GET /v1/sites/{name}, GET /v1/entity-types, POST /v1/uploads, GET /v1/uploads/{id}/mapping,
    GET /v1/jobs, POST /v1/jobs, GET /v1/jobs/{id}, DELETE /v1/jobs/{id}, GET /v1/jobs/{id}/rows,
    GET /v1/jobs/{id}/download, POST /v1/jobs/{id}/cancel, POST /v1/jobs/{id}/retry,
    GET /v1/models, GET /v1/models/{name}/{version}, GET /v1/reviews, GET /v1/reviews/counts, GET /v1/reviews/{id},
    GET /v1/extractions, POST /v1/extractions, GET /v1/extractions/{id}, DELETE /v1/extractions/{id},
    POST /v1/extractions/{id}/mentions, PATCH /v1/extractions/{id}/mentions/{mention},
    DELETE /v1/extractions/{id}/mentions/{mention}, POST /v1/extractions/{id}/draft,
    GET /v1/watches, POST /v1/watches, GET /v1/watches/{id}, PATCH /v1/watches/{id}, DELETE /v1/watches/{id},
    POST /v1/watches/{id}/run, GET /v1/hits, GET /v1/hits/counts, POST /v1/hits/seen,
    GET /v1/entities, GET /v1/entities/{id}, POST /v1/entities/{id}/read, PUT /v1/entities/{id}/pins/{attribute},
    DELETE /v1/entities/{id}/pins/{attribute}, POST /v1/entities/merges, POST /v1/entities/merges/{id}/undo,
    GET /v1/entities/{id}/merges, GET /v1/entities/{id}/rejections, GET /v1/enquiries/{id}/standings,
    GET /v1/reviews/{id}/standings, GET /v1/settings,
    GET /v1/relations, POST /v1/relations, GET /v1/relations/{id}, PATCH /v1/relations/{id},
    DELETE /v1/relations/{id}, POST /v1/relations/follow, GET /v1/entities/{id}/neighbourhood,
    GET /v1/ledger, GET /v1/ledger.csv, GET /v1/reconcile/{entity}, POST /v1/reconcile/{entity},
    GET /v1/reconcile/{entity}/suggest/type, GET /v1/reconcile/{entity}/suggest/property`,
  reviewer: `PATCH /v1/reviews/{id}, GET /v1/reviews/labels.csv, POST /v1/entities/{id}/split,
    POST /v1/entities/rejections, DELETE /v1/entities/rejections/{id}`,
  administrator: `GET /v1/users, PATCH /v1/users/{id}, POST /v1/users/{id}/reset, PATCH /v1/settings,
    GET /v1/hooks, POST /v1/hooks, GET /v1/hooks/{id}, PATCH /v1/hooks/{id}, DELETE /v1/hooks/{id},
    GET /v1/hooks/{id}/deliveries, POST /v1/hooks/{id}/retry,
    GET /v1/exports, GET /v1/exports/{view}, GET /v1/erasures, POST /v1/erasures,
    POST /v1/models, PATCH /v1/models/{name}/{version},
    GET /v1/models/trainings, POST /v1/models/trainings, GET /v1/models/trainings/{id}`,
};

const ROUTES = Object.entries(LEAST_ROLE).flatMap(([role, routes]) =>
  routes.split(/,\s+/).map((route) => ({ route, role })),
);

let coordinator;
beforeAll(async () => {
  coordinator = await startCoordinator();
});
afterAll(() => coordinator?.stop());

/** With no body and an id that nothing has, so a caller who gets past the guard changes nothing. */
async function statusFor(client, route: string) {
  const [method, path] = route.split(' ');
  const filled = path
    .replace('{id}', randomUUID())
    .replace('{version}', '1')
    .replace(/\{\w+\}/, 'person');
  return (await client.request(method, filled)).status;
}

describe('every route', () => {
  it('is in the OpenAPI document with its role, and the document has no other', async () => {
    const { paths } = await coordinator.stranger.get('/openapi.json');
    const documented = Object.entries(paths).flatMap(([path, operations]) =>
      Object.entries(operations).map(([method, own]) => `${method.toUpperCase()} ${path}: ${own['x-role']}`),
    );
    expect(documented.sort()).toEqual(ROUTES.map(({ route, role }) => `${route}: ${role}`).sort());
  });

  it('answers 401 to a stranger, a wrong token and a disabled user, unless anyone may call it', async () => {
    const disabled = await coordinator.user('administrator');
    await coordinator.pool.query(`UPDATE coordinator.users SET status = 'disabled' WHERE id = $1`, [
      disabled.id,
    ]);
    const unknown = ['GET /v1/nothing', 'POST /v1/', 'GET /v1'].map((route) => ({
      route,
      role: 'investigator',
    }));

    for (const client of [
      coordinator.stranger,
      coordinator.clientFor({ authorization: 'Bearer x' }),
      disabled,
    ]) {
      for (const { route, role } of [...ROUTES, ...unknown]) {
        expect.soft((await statusFor(client, route)) === 401, route).toBe(role !== 'anyone');
      }
    }
  });

  it.each(ROLES)('lets the role %s through just where it should, by login and by token', async (own) => {
    const user = await loggedIn(coordinator, own);
    for (const { route, role } of ROUTES.filter((one) => one.role !== 'anyone')) {
      const isAllowed = ROLES.indexOf(own) >= ROLES.indexOf(role);
      // Other origins may call the reconciliation routes, so a cookie is no good there.
      for (const client of route.includes('reconcile') ? [user.token] : [user, user.token]) {
        const status = await statusFor(client, route);
        const isLoginOnly = client === user.token && route === 'POST /v1/users/{id}/reset';
        expect
          .soft(isAllowed && !isLoginOnly ? [200, 400, 404, 415] : [403], `${route} gave ${status}`)
          .toContain(status);
      }
    }
  });
});
