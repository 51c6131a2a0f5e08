# From the repository's root: docker build --file deploy/Dockerfile --tag matchtree .
ARG NODE_IMAGE=node:20-bookworm-slim

FROM ${NODE_IMAGE} AS build
WORKDIR /build
COPY package.json package-lock.json .npmrc ./
RUN npm ci --include=dev --ignore-scripts
COPY . .
RUN node_modules/.bin/tsc --sourceMap false && chmod +x dist/cli/main.js
# The optional packages hold the embedded Postgres, which only `demo` and `link` use.
RUN npm ci --omit=dev --omit=optional --ignore-scripts

FROM ${NODE_IMAGE}
COPY --from=build /build/package.json /build/LICENSE /opt/matchtree/
COPY --from=build /build/node_modules /opt/matchtree/node_modules
COPY --from=build /build/dist /opt/matchtree/dist
# A new volume takes the owner of the folder that it is mounted on. The second is for requests and cards.
RUN ln -s /opt/matchtree/dist/cli/main.js /usr/local/bin/matchtree \
  && install -d -o 1000 -g 1000 -m 700 /var/lib/matchtree /var/lib/matchtree/exchange

# By number, so that Kubernetes can tell that it is not root.
USER 1000:1000
WORKDIR /var/lib/matchtree
ENV NODE_ENV=production MATCHTREE_AGENT_LISTEN=0.0.0.0:7443 MATCHTREE_AGENT_OPERATIONS=0.0.0.0:9464
EXPOSE 7443 9464
HEALTHCHECK --interval=5s --timeout=5s --start-period=10m \
  CMD ["node", "-e", "fetch('http://127.0.0.1:9464/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["matchtree"]
CMD ["agent", "serve", "site"]
