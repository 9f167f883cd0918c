FROM node:20-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN node scripts/build.js && npm pack --pack-destination /tmp

FROM node:20-bookworm-slim
# One image serves the roles and MPD, so both see the spool as the same user.
RUN apt-get update \
  && apt-get install --yes --no-install-recommends ca-certificates ffmpeg mpd \
  && rm -rf /var/lib/apt/lists/*
COPY --from=build /tmp/rigira-*.tgz /tmp/
# The optional packages are the embedded PostgreSQL, which has a container of its own here.
RUN npm install --global --omit=optional --ignore-scripts /tmp/rigira-*.tgz \
  && rm -rf /tmp/rigira-*.tgz /root/.npm \
  && install -d -o node -g node /spool /uploads /run/mpd /var/lib/rigira-mpd \
  && install -d /music /scripts
COPY deploy/mpd.conf /etc/rigira-mpd.conf
COPY deploy/healthcheck.js /usr/local/lib/healthcheck.mjs
USER node
ENTRYPOINT ["rigira"]
CMD ["--help"]
