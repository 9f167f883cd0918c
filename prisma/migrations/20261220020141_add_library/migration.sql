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
