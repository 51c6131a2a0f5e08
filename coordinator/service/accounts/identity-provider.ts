import * as openid from 'openid-client';
import type { OidcSettings } from '../settings.js';
import { deriveSecret } from './secrets.js';
import type { Identity } from './users.js';

const TIMEOUT_SECONDS = 10;
const REDISCOVER_MS = 60 * 60 * 1000;

export interface Visitor extends Identity {
  /** What the provider calls them. It may take a further request, so it is read for newcomers only. */
  readClaims(): Promise<Readonly<Record<string, unknown>>>;
}

/**
 * The code flow with an OpenID Connect provider. A flow's state, nonce and PKCE verifier all derive from one
 * secret that its browser keeps, so any replica can finish it and no other browser can.
 */
export class IdentityProvider {
  private discovered: { configuration: Promise<openid.Configuration>; until: number } | undefined;

  constructor(private readonly settings: OidcSettings) {}

  /** Where to send the browser. */
  async begin(flow: string, redirectUri: string): Promise<URL> {
    return openid.buildAuthorizationUrl(await this.configuration(), {
      redirect_uri: redirectUri,
      scope: 'openid profile email',
      state: deriveSecret(flow, 'state'),
      nonce: deriveSecret(flow, 'nonce'),
      code_challenge: await openid.calculatePKCECodeChallenge(deriveSecret(flow, 'verifier')),
      code_challenge_method: 'S256',
    });
  }

  /** Takes the address that the browser came back to, and throws unless it proves who they are. */
  async finish(flow: string, callback: URL): Promise<Visitor> {
    const configuration = await this.configuration();
    const tokens = await openid.authorizationCodeGrant(configuration, callback, {
      expectedState: deriveSecret(flow, 'state'),
      expectedNonce: deriveSecret(flow, 'nonce'),
      pkceCodeVerifier: deriveSecret(flow, 'verifier'),
    });
    const claims = tokens.claims();
    if (claims === undefined) {
      throw new Error('The provider sent no ID token.');
    }
    const hasUserInfo = configuration.serverMetadata().userinfo_endpoint !== undefined;
    return {
      issuer: claims.iss,
      subject: claims.sub,
      readClaims: async () => ({
        ...(hasUserInfo && (await openid.fetchUserInfo(configuration, tokens.access_token, claims.sub))),
        ...claims,
      }),
    };
  }

  /** Found on first use, so that a provider that is down stops nothing else. */
  private configuration(): Promise<openid.Configuration> {
    if (this.discovered === undefined || this.discovered.until < Date.now()) {
      this.discovered = { configuration: discover(this.settings), until: Date.now() + REDISCOVER_MS };
      this.discovered.configuration.catch(() => (this.discovered = undefined));
    }
    return this.discovered.configuration;
  }
}

function discover({ issuer, clientId, clientSecret }: OidcSettings): Promise<openid.Configuration> {
  const url = new URL(issuer);
  return openid.discovery(url, clientId, undefined, sendingSecret(clientSecret), {
    timeout: TIMEOUT_SECONDS,
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- the settings allow http on loopback only
    execute: url.protocol === 'http:' ? [openid.allowInsecureRequests] : [],
  });
}

/** HTTP Basic is the standard's default, and the body is for a provider that does not take it. */
function sendingSecret(secret: string): openid.ClientAuth {
  return (server, ...request) => {
    const takesBasic = server.token_endpoint_auth_methods_supported?.includes('client_secret_basic') ?? true;
    const send = takesBasic ? openid.ClientSecretBasic(secret) : openid.ClientSecretPost(secret);
    send(server, ...request);
  };
}
