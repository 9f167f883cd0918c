-- CreateEnum
CREATE TYPE "occurrence_state" AS ENUM ('planned', 'preparing', 'ready', 'queued', 'aired', 'filtered', 'missed', 'failed', 'cancelled');

-- CreateTable
CREATE TABLE "alarms" (
    "id" SERIAL NOT NULL,
    "spec" JSONB NOT NULL,
    "version" INTEGER NOT NULL DEFAULT 1,
    "problem" TEXT,
    "action_ids" INTEGER[],
    "cuts_in" BOOLEAN NOT NULL DEFAULT false,
    "next_ring_at" TIMESTAMPTZ(3),
    "plan_at" TIMESTAMPTZ(3),

    CONSTRAINT "alarms_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "actions" (
    "id" SERIAL NOT NULL,
    "spec" JSONB NOT NULL,
    "version" INTEGER NOT NULL DEFAULT 1,
    "problem" TEXT,
    "fetch_seconds" DOUBLE PRECISION,

    CONSTRAINT "actions_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "occurrences" (
    "id" SERIAL NOT NULL,
    "alarm_id" INTEGER,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "nick" TEXT,
    "state" "occurrence_state" NOT NULL DEFAULT 'planned',
    "reason" TEXT,
    "revision" INTEGER NOT NULL DEFAULT 0,
    "rules" JSONB NOT NULL,
    "items" JSONB NOT NULL DEFAULT '[]',
    "queued_at" TIMESTAMPTZ(3),
    "aired_at" TIMESTAMPTZ(3),

    CONSTRAINT "occurrences_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "preparations" (
    "occurrence_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "action_id" INTEGER,
    "fallback" BOOLEAN NOT NULL DEFAULT false,
    "spec" JSONB NOT NULL,
    "queue" TEXT NOT NULL,
    "round" INTEGER NOT NULL DEFAULT 0,
    "due_at" TIMESTAMPTZ(3),
    "done" BOOLEAN NOT NULL DEFAULT false,
    "items" JSONB NOT NULL DEFAULT '[]',
    "problems" TEXT[],

    CONSTRAINT "preparations_pkey" PRIMARY KEY ("occurrence_id","position")
);

-- CreateTable
CREATE TABLE "queue_entries" (
    "key" TEXT NOT NULL,
    "occurrence_id" INTEGER,
    "entry" JSONB NOT NULL,

    CONSTRAINT "queue_entries_pkey" PRIMARY KEY ("key")
);

-- CreateTable
CREATE TABLE "airings" (
    "id" UUID NOT NULL,
    "started_at" TIMESTAMPTZ(3) NOT NULL,
    "played_seconds" DOUBLE PRECISION,
    "origin" TEXT NOT NULL,
    "title" TEXT,
    "artist" TEXT,
    "album" TEXT,
    "isrc" TEXT,
    "source" TEXT NOT NULL,
    "occurrence_id" INTEGER,
    "event" TEXT,

    CONSTRAINT "airings_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "bookmarks" (
    "scope" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "aired_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "bookmarks_pkey" PRIMARY KEY ("scope","key")
);

-- CreateTable
CREATE TABLE "station_values" (
    "name" TEXT NOT NULL,
    "value" JSONB NOT NULL,

    CONSTRAINT "station_values_pkey" PRIMARY KEY ("name")
);

-- CreateTable
CREATE TABLE "leases" (
    "role" TEXT NOT NULL,
    "holder" TEXT NOT NULL,
    "token" INTEGER NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "leases_pkey" PRIMARY KEY ("role")
);

-- CreateTable
CREATE TABLE "heartbeats" (
    "process_id" TEXT NOT NULL,
    "seen_at" TIMESTAMPTZ(3) NOT NULL,
    "report" JSONB NOT NULL,

    CONSTRAINT "heartbeats_pkey" PRIMARY KEY ("process_id")
);

-- CreateTable
CREATE TABLE "alerts" (
    "id" SERIAL NOT NULL,
    "kind" TEXT NOT NULL,
    "open_key" TEXT,
    "message" TEXT NOT NULL,
    "raised_at" TIMESTAMPTZ(3) NOT NULL,
    "recovered_at" TIMESTAMPTZ(3),

    CONSTRAINT "alerts_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "alarms_plan_at_idx" ON "alarms"("plan_at");

-- CreateIndex
CREATE INDEX "alarms_cuts_in_next_ring_at_idx" ON "alarms"("cuts_in", "next_ring_at");

-- CreateIndex
CREATE INDEX "alarms_action_ids_idx" ON "alarms" USING GIN ("action_ids");

-- CreateIndex
CREATE INDEX "occurrences_state_at_idx" ON "occurrences"("state", "at");

-- CreateIndex
CREATE INDEX "occurrences_at_id_idx" ON "occurrences"("at", "id");

-- CreateIndex
CREATE UNIQUE INDEX "occurrences_alarm_id_at_key" ON "occurrences"("alarm_id", "at");

-- CreateIndex
CREATE INDEX "preparations_due_at_idx" ON "preparations"("due_at");

-- CreateIndex
CREATE INDEX "queue_entries_occurrence_id_idx" ON "queue_entries"("occurrence_id");

-- CreateIndex
CREATE INDEX "airings_started_at_id_idx" ON "airings"("started_at", "id");

-- CreateIndex
CREATE INDEX "airings_occurrence_id_idx" ON "airings"("occurrence_id");

-- CreateIndex
CREATE UNIQUE INDEX "alerts_open_key_key" ON "alerts"("open_key");

-- CreateIndex
CREATE INDEX "alerts_raised_at_idx" ON "alerts"("raised_at");

-- AddForeignKey
ALTER TABLE "preparations" ADD CONSTRAINT "preparations_occurrence_id_fkey" FOREIGN KEY ("occurrence_id") REFERENCES "occurrences"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Whoever changes an occurrence, every process of the station hears of it when that commits.
CREATE FUNCTION "announce_occurrence"() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP = 'INSERT'
        OR (NEW.state, NEW.reason, NEW.revision) IS DISTINCT FROM (OLD.state, OLD.reason, OLD.revision)
    THEN
        PERFORM pg_notify('rigira_' || TG_TABLE_SCHEMA, json_build_object(
            'type', 'occurrence',
            'id', NEW.id,
            'alarmId', NEW.alarm_id,
            'state', NEW.state,
            'revision', NEW.revision,
            'atMs', (extract(epoch FROM NEW.at) * 1000)::bigint,
            'reason', left(NEW.reason, 1000)
        )::text);
    END IF;
    RETURN NULL;
END
$$;

CREATE TRIGGER "announce_occurrence" AFTER INSERT OR UPDATE ON "occurrences"
    FOR EACH ROW EXECUTE FUNCTION "announce_occurrence"();

-- CreateTable
CREATE TABLE "dayparts" (
    "id" SERIAL NOT NULL,
    "spec" JSONB NOT NULL,
    "version" INTEGER NOT NULL DEFAULT 1,

    CONSTRAINT "dayparts_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "libraries" (
    "id" SERIAL NOT NULL,
    "type" TEXT NOT NULL,
    "root" TEXT NOT NULL,
    "listed" BOOLEAN NOT NULL DEFAULT false,
    "size" INTEGER NOT NULL DEFAULT 0,
    "span" INTEGER NOT NULL DEFAULT 0,
    "stamp" TEXT,
    "used_at" TIMESTAMPTZ(3) NOT NULL,
    "busy_until" TIMESTAMPTZ(3),

    CONSTRAINT "libraries_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "library_folders" (
    "id" SERIAL NOT NULL,
    "library_id" INTEGER NOT NULL,
    "path" BYTEA NOT NULL,
    "stamp" TEXT NOT NULL,

    CONSTRAINT "library_folders_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "library_tracks" (
    "id" SERIAL NOT NULL,
    "library_id" INTEGER NOT NULL,
    "folder_id" INTEGER,
    "path" BYTEA NOT NULL,
    "slot" DOUBLE PRECISION NOT NULL,
    "stamp" TEXT NOT NULL DEFAULT '',
    "stage" SMALLINT NOT NULL DEFAULT 0,
    "problem" TEXT,
    "artist" TEXT,
    "title" TEXT,
    "album" TEXT,
    "duration_seconds" DOUBLE PRECISION,
    "sound_seconds" DOUBLE PRECISION,

    CONSTRAINT "library_tracks_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "measurements" (
    "hash" TEXT NOT NULL,
    "result" JSONB NOT NULL,
    "used_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "measurements_pkey" PRIMARY KEY ("hash")
);

-- CreateTable
CREATE TABLE "claims" (
    "turn" INTEGER NOT NULL,
    "holder" TEXT NOT NULL,
    "plays" JSONB NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "claims_pkey" PRIMARY KEY ("turn")
);

-- CreateIndex
CREATE UNIQUE INDEX "libraries_type_root_key" ON "libraries"("type", "root");

-- CreateIndex
CREATE INDEX "library_folders_library_id_id_idx" ON "library_folders"("library_id", "id");

-- CreateIndex
CREATE INDEX "library_tracks_library_id_slot_idx" ON "library_tracks"("library_id", "slot");

-- CreateIndex
CREATE INDEX "library_tracks_library_id_stage_id_idx" ON "library_tracks"("library_id", "stage", "id");

-- CreateIndex
CREATE INDEX "library_tracks_folder_id_idx" ON "library_tracks"("folder_id");

-- CreateIndex
CREATE INDEX "measurements_used_at_idx" ON "measurements"("used_at");

-- AddForeignKey
ALTER TABLE "library_folders" ADD CONSTRAINT "library_folders_library_id_fkey" FOREIGN KEY ("library_id") REFERENCES "libraries"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "library_tracks" ADD CONSTRAINT "library_tracks_library_id_fkey" FOREIGN KEY ("library_id") REFERENCES "libraries"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "library_tracks" ADD CONSTRAINT "library_tracks_folder_id_fkey" FOREIGN KEY ("folder_id") REFERENCES "library_folders"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- CreateEnum
CREATE TYPE "access_role" AS ENUM ('viewer', 'editor', 'admin');

-- CreateTable
CREATE TABLE "accounts" (
    "id" SERIAL NOT NULL,
    "name" TEXT NOT NULL,
    "role" "access_role" NOT NULL,
    "password_hash" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "accounts_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "sessions" (
    "hash" TEXT NOT NULL,
    "account_id" INTEGER NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "sessions_pkey" PRIMARY KEY ("hash")
);

-- CreateTable
CREATE TABLE "tokens" (
    "id" SERIAL NOT NULL,
    "name" TEXT NOT NULL,
    "role" "access_role" NOT NULL,
    "hash" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "tokens_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "changes" (
    "id" SERIAL NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "who" TEXT NOT NULL,
    "operation" TEXT NOT NULL,
    "detail" JSONB NOT NULL,

    CONSTRAINT "changes_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE UNIQUE INDEX "accounts_name_key" ON "accounts"("name");

-- CreateIndex
CREATE INDEX "sessions_account_id_idx" ON "sessions"("account_id");

-- CreateIndex
CREATE UNIQUE INDEX "tokens_name_key" ON "tokens"("name");

-- CreateIndex
CREATE UNIQUE INDEX "tokens_hash_key" ON "tokens"("hash");

-- CreateIndex
CREATE INDEX "changes_at_idx" ON "changes"("at");

-- CreateIndex
CREATE INDEX "alarms_next_ring_at_idx" ON "alarms"("next_ring_at");

-- AddForeignKey
ALTER TABLE "sessions" ADD CONSTRAINT "sessions_account_id_fkey" FOREIGN KEY ("account_id") REFERENCES "accounts"("id") ON DELETE CASCADE ON UPDATE CASCADE;
