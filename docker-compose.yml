# Copy .env.example to .env and fill it in, then: docker compose up -d --build
x-logging: &logging
  driver: json-file
  options:
    max-size: 20m
    max-file: "5"

x-predel: &predel
  build: .
  init: true
  restart: unless-stopped
  logging: *logging
  stop_grace_period: 70s  # the web server gives the requests in hand a minute
  environment:
    DATABASE_URL: postgresql://predel:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/predel
    REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
    PREDEL_SECRET_KEY: ${PREDEL_SECRET_KEY:?set it in .env}
    PREDEL_URL: ${PREDEL_URL:-http://localhost:8000}
    PREDEL_TIME_ZONE: ${PREDEL_TIME_ZONE:-Europe/Moscow}
    PREDEL_LOG_LEVEL: ${PREDEL_LOG_LEVEL:-INFO}
    PREDEL_SMTP_URL: ${PREDEL_SMTP_URL:-}
    PREDEL_MAIL_FROM: ${PREDEL_MAIL_FROM:-}
    PREDEL_PROXIES: ${PREDEL_PROXIES:-}
    PREDEL_IDLE_MINUTES: ${PREDEL_IDLE_MINUTES:-}
    PREDEL_TILE_URL: ${PREDEL_TILE_URL:-}
    PREDEL_TILE_CREDIT: ${PREDEL_TILE_CREDIT:-}
    PREDEL_HEARTBEAT_SECONDS: ${PREDEL_HEARTBEAT_SECONDS:-}
    PREDEL_SILENCE_SECONDS: ${PREDEL_SILENCE_SECONDS:-}
    PREDEL_JOB_MODULES: ${PREDEL_JOB_MODULES:-}
  volumes:
    - data:/data
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

x-worker-check: &worker-check
  test: [CMD, predel, health, --worker]
  interval: 60s
  timeout: 30s
  start_period: 60s

services:
  migrate:
    <<: *predel
    command: [predel, migrate, --noinput]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *predel
    command: [predel, web, --host, 0.0.0.0, --port, "8000"]
    ports:
      - ${PREDEL_LISTEN:-127.0.0.1:8000}:8000
    healthcheck:
      test: [CMD, python, -c, "from urllib.request import urlopen; urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 15s
      timeout: 15s
      start_period: 60s

  worker-short:
    <<: *predel
    command: [predel, worker, --queue, short]
    healthcheck: *worker-check

  # One for each core: docker compose up -d --scale worker-long=4
  worker-long:
    <<: *predel
    command: [predel, worker, --queue, long]
    cpu_shares: 128  # of the usual 1024, so that on busy cores the pages go first
    healthcheck: *worker-check
    deploy:
      replicas: 2

  postgres:
    image: postgres:15
    restart: unless-stopped
    logging: *logging
    environment:
      POSTGRES_DB: predel
      POSTGRES_USER: predel
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # By TCP: the temporary server that first creates the database listens on its socket only.
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, predel]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    restart: unless-stopped
    logging: *logging
    command:
      [redis-server, --appendonly, "yes", --maxmemory-policy, noeviction, --requirepass, "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD, redis-cli, -e, -p, "6379", ping]
      interval: 5s
      retries: 12

volumes:
  data:
  postgres:
  redis:
