# docs/hosts.md says how to use this file.
x-role: &role
  build: .
  image: rigira
  restart: unless-stopped
  init: true
  user: node
  # A worker finishes or hands back its jobs within 7 s.
  stop_grace_period: 15s
  environment: &settings
    DATABASE_URL: postgresql://rigira:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/rigira
    REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379
    MPD_HOST: /run/mpd/socket
    RIGIRA_SPOOL_DIR: /spool
    RIGIRA_SCRIPTS_PATH: /scripts
    RIGIRA_TIMEZONE: ${TIMEZONE:?set it in .env, such as Europe/Rome}
    RIGIRA_CONTINOUS_AUDIOSPEC: '{"kind": "randomdir", "paths": ["/music"]}'
    RIGIRA_METRICS_PORT: "9464"
  volumes:
    - spool:/spool
    - mpd-socket:/run/mpd
    - uploads:/uploads
    - ${MUSIC_DIR:?set it in .env}:/music:ro
  healthcheck:
    test: [CMD, node, /usr/local/lib/healthcheck.mjs, "http://127.0.0.1:9464/readyz"]
    interval: 30s
    timeout: 5s
    start_period: 30s
  depends_on: [postgres, redis, mpd]

services:
  postgres:
    image: postgres:18-bookworm
    restart: unless-stopped
    user: postgres
    environment:
      POSTGRES_USER: rigira
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      test: [CMD, pg_isready, --username, rigira]
      interval: 10s

  redis:
    image: redis:7-bookworm
    restart: unless-stopped
    user: redis
    # Redis holds nothing that the scheduler cannot make again, so it saves nothing.
    command:
      - redis-server
      - --requirepass
      - ${REDIS_PASSWORD:?set it in .env}
      - --maxmemory-policy
      - noeviction
      - --hz
      - "100"
      - --save
      - ""
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 10s

  mpd:
    build: .
    image: rigira
    restart: unless-stopped
    init: true
    user: node
    entrypoint: [mpd, --no-daemon, --stderr, /etc/rigira-mpd.conf]
    ports:
      - ${STREAM_ADDRESS:-127.0.0.1}:8000:8000
    volumes:
      - spool:/spool:ro
      - mpd-socket:/run/mpd
      - mpd:/var/lib/rigira-mpd
      - ${MUSIC_DIR:?set it in .env}:/music:ro
    healthcheck:
      test: [CMD, node, /usr/local/lib/healthcheck.mjs, /run/mpd/socket]
      interval: 30s
      timeout: 5s

  scheduler:
    <<: *role
    command: [scheduler]

  player:
    <<: *role
    command: [player]

  worker:
    <<: *role
    command: [worker]

  web:
    <<: *role
    command: [web]
    environment:
      <<: *settings
      RIGIRA_HTTP_ADDRESS: 0.0.0.0
      RIGIRA_FILE_PATH_SUGGESTION: /music
      RIGIRA_UPLOAD_DIR: /uploads
      RIGIRA_STREAM_URL: ${STREAM_URL:-http://127.0.0.1:8000/}
    ports:
      - ${HTTP_ADDRESS:-127.0.0.1}:5000:5000
    healthcheck:
      test: [CMD, node, /usr/local/lib/healthcheck.mjs, "http://127.0.0.1:5000/readyz"]
      interval: 30s
      timeout: 5s
      start_period: 30s

volumes:
  postgres:
  spool:
  uploads:
  mpd:
  mpd-socket:
