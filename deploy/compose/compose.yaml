# Three organisations, each with a database that only its own agent can reach, and an investigator who asks them all.
# docs/operating.md has the commands, the first of which writes the passwords to .env.
name: matchtree

x-matchtree: &matchtree
  image: matchtree
  pull_policy: never
  init: true
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']

x-database: &database
  image: postgres:18
  restart: unless-stopped
  healthcheck:
    # By TCP, which the server does not offer until it has run database.sql.
    test: [CMD, pg_isready, --host, 127.0.0.1]
    interval: 2s
    retries: 60

# The site's side of joining. Granting happens once, so that a restart does not undo a revocation.
x-set-up: &set-up
  <<: *matchtree
  entrypoint: [sh, -ec]
  command:
    - |
      test -e site/agent.yaml ||
        matchtree agent init site --name "$$SITE" --database "$$DATABASE" --table people --listen "$$ADDRESS"
      test -e "exchange/$$SITE.json" ||
        matchtree agent grant site exchange/request.pem --out "exchange/$$SITE.json"

x-agent: &agent
  <<: *matchtree
  command: [agent, serve, site]
  restart: unless-stopped
  stop_grace_period: 30s

services:
  request:
    <<: *matchtree
    network_mode: none
    entrypoint: [sh, -ec]
    command:
      - |
        test -e coordinator/request.pem || matchtree coordinator init coordinator --name investigator
        cp coordinator/request.pem exchange/request.pem
    volumes:
      - investigator:/var/lib/matchtree
      - exchange:/var/lib/matchtree/exchange

  hospital-database:
    <<: *database
    environment:
      POSTGRES_DB: hospital
      POSTGRES_PASSWORD: ${HOSPITAL_PASSWORD:?write it to .env}
    networks: [hospital]
    volumes:
      - hospital-data:/var/lib/postgresql
      - ./database.sql:/docker-entrypoint-initdb.d/database.sql:ro

  hospital-set-up:
    <<: *set-up
    environment:
      SITE: hospital
      DATABASE: postgres://matchtree:${HOSPITAL_PASSWORD}@hospital-database/hospital
      ADDRESS: hospital-agent:7443
    networks: [hospital]
    volumes:
      - hospital:/var/lib/matchtree
      - exchange:/var/lib/matchtree/exchange
    depends_on:
      hospital-database: { condition: service_healthy }
      request: { condition: service_completed_successfully }

  hospital-agent:
    <<: *agent
    networks: [hospital, hospital-link]
    volumes:
      - hospital:/var/lib/matchtree:ro
    depends_on:
      hospital-set-up: { condition: service_completed_successfully }

  council-database:
    <<: *database
    environment:
      POSTGRES_DB: council
      POSTGRES_PASSWORD: ${COUNCIL_PASSWORD:?write it to .env}
    networks: [council]
    volumes:
      - council-data:/var/lib/postgresql
      - ./database.sql:/docker-entrypoint-initdb.d/database.sql:ro

  council-set-up:
    <<: *set-up
    environment:
      SITE: council
      DATABASE: postgres://matchtree:${COUNCIL_PASSWORD}@council-database/council
      ADDRESS: council-agent:7443
    networks: [council]
    volumes:
      - council:/var/lib/matchtree
      - exchange:/var/lib/matchtree/exchange
    depends_on:
      council-database: { condition: service_healthy }
      request: { condition: service_completed_successfully }

  council-agent:
    <<: *agent
    networks: [council, council-link]
    volumes:
      - council:/var/lib/matchtree:ro
    depends_on:
      council-set-up: { condition: service_completed_successfully }

  bank-database:
    <<: *database
    environment:
      POSTGRES_DB: bank
      POSTGRES_PASSWORD: ${BANK_PASSWORD:?write it to .env}
    networks: [bank]
    volumes:
      - bank-data:/var/lib/postgresql
      - ./database.sql:/docker-entrypoint-initdb.d/database.sql:ro

  bank-set-up:
    <<: *set-up
    environment:
      SITE: bank
      DATABASE: postgres://matchtree:${BANK_PASSWORD}@bank-database/bank
      ADDRESS: bank-agent:7443
    networks: [bank]
    volumes:
      - bank:/var/lib/matchtree
      - exchange:/var/lib/matchtree/exchange
    depends_on:
      bank-database: { condition: service_healthy }
      request: { condition: service_completed_successfully }

  bank-agent:
    <<: *agent
    networks: [bank, bank-link]
    volumes:
      - bank:/var/lib/matchtree:ro
    depends_on:
      bank-set-up: { condition: service_completed_successfully }

  join:
    <<: *matchtree
    network_mode: none
    entrypoint: [sh, -ec]
    command:
      - for card in exchange/*.json; do matchtree coordinator add-site coordinator "$$card"; done
    volumes:
      - investigator:/var/lib/matchtree
      - exchange:/var/lib/matchtree/exchange:ro
    depends_on:
      hospital-set-up: { condition: service_completed_successfully }
      council-set-up: { condition: service_completed_successfully }
      bank-set-up: { condition: service_completed_successfully }

  enquire:
    <<: *matchtree
    profiles: [ask]
    entrypoint: [matchtree, enquire, coordinator]
    healthcheck: { disable: true }
    networks: [hospital-link, council-link, bank-link]
    volumes:
      - investigator:/var/lib/matchtree
    depends_on:
      join: { condition: service_completed_successfully }
      hospital-agent: { condition: service_healthy }
      council-agent: { condition: service_healthy }
      bank-agent: { condition: service_healthy }

networks:
  hospital: { internal: true }
  hospital-link: { internal: true }
  council: { internal: true }
  council-link: { internal: true }
  bank: { internal: true }
  bank-link: { internal: true }

volumes:
  # Stands in for email. It holds the request and the cards, and no key.
  exchange:
  investigator:
  hospital:
  hospital-data:
  council:
  council-data:
  bank:
  bank-data:
