import { z } from "zod";
import type { AudioContext } from "../../../shared/kinds/audio-context.js";
import { durationField, howmanyField, integerField } from "../../../shared/kinds/fields.js";
import { defineActionKind } from "../../../shared/kinds/kinds.js";
import type { Credentials } from "../../../shared/network/credentials.js";
import { addDownload } from "../download/add-download.js";
import { type AddResult, addSource } from "../download/add-source.js";
import { PENDING, scopeOf, turnsBefore } from "../download/bookmarks.js";
import { downloadProblem, originOfPlace } from "../download/download-problem.js";
import { readDocument } from "../download/read-document.js";
import { accessFields, credentialsOf, placeOf, urlOrPathField } from "../download/source-fields.js";
import { takeEntries } from "../download/take-entries.js";
import { type KeyedEpisode, keyEpisodes } from "../feeds/episode-keys.js";
import { fitsLength, orderEpisodes, SORT_ORDERS } from "../feeds/order-episodes.js";
import { readFeed } from "../feeds/read-feed.js";
import { inspectAudio } from "../inspect-audio.js";

/** How many episodes beyond those wanted may be tried, because they are dead or of the wrong length. */
const SPARE_EPISODES = 20;

const schema = z
  .object({
    url: urlOrPathField.describe("The feed: a URL, or the path of a file"),
    sort_by: z
      .enum(SORT_ORDERS)
      .default("none")
      .describe("Feed order (none), newest first (date), shortest first (duration), or random"),
    reverse: z.boolean().default(false).describe("Turn that order round"),
    min_len: durationField().optional().describe("Leave out shorter episodes"),
    max_len: durationField().optional().describe("Leave out longer episodes"),
    start: integerField(0, 1_000_000).prefault(0).describe("How many episodes to skip"),
    howmany: howmanyField,
    unplayed: z.boolean().default(false).describe("Take only episodes that have not aired"),
    ...accessFields,
  })
  .refine(({ min_len = 0, max_len }) => !max_len || min_len <= max_len, {
    path: ["max_len"],
    message: "should not be less than min_len",
  });

type Spec = z.output<typeof schema>;

interface Feed {
  spec: Spec;
  scope: string;
  credentials: Credentials | undefined;
}

async function withoutPlayed(
  episodes: KeyedEpisode[],
  scope: string,
  context: AudioContext,
): Promise<KeyedEpisode[]> {
  const turns = await turnsBefore(scope, context, (written) => {
    const other = schema.safeParse(written).data;
    return other?.unplayed && scopeOf("podcast", placeOf(other.url)) === scope ? other.howmany : 0;
  });
  const played = new Set(turns);
  const pending = turns.filter((turn) => turn === PENDING).length;
  return episodes.filter(({ key }) => !played.has(key)).slice(pending);
}

async function addEpisode(
  episode: KeyedEpisode,
  feed: Feed,
  context: AudioContext,
): Promise<AddResult> {
  const { place, key, title, durationSeconds } = episode;
  const { spec, scope, credentials } = feed;
  const details = { title, bookmark: { scope, key } };
  const accepts = async (path: string): Promise<boolean> => {
    if (durationSeconds !== undefined || !(spec.min_len || spec.max_len)) return true;
    const measured = await inspectAudio(path, context.signal).catch(() => undefined);
    return fitsLength(measured?.durationSeconds, spec);
  };
  if (typeof place === "string") {
    return (await accepts(place)) ? addSource({ path: place, ...details }, context) : "declined";
  }
  const identity = `${scope} ${key} ${place.origin}${place.pathname}`;
  return addDownload(
    { url: place, identity, credentials, details, accepts, statedSeconds: durationSeconds },
    context,
  );
}

async function choose(
  episodes: KeyedEpisode[],
  { spec, scope }: Feed,
  context: AudioContext,
): Promise<KeyedEpisode[]> {
  if (episodes.length === 0) throw new Error("the feed has no episode with audio");
  const ordered = orderEpisodes(episodes, spec, {
    nowMs: context.clock.now(),
    random: context.random,
  });
  if (ordered.length === 0) {
    throw new Error(`min_len, max_len and start leave none of its ${episodes.length} episodes`);
  }
  const left = spec.unplayed ? await withoutPlayed(ordered, scope, context) : ordered;
  if (left.length === 0) throw new Error("every episode has aired, or is about to");
  return left.slice(0, spec.howmany + SPARE_EPISODES);
}

export const podcast = defineActionKind({
  name: "podcast",
  description: "Episodes of an RSS or Atom feed",
  schema,
  downloads: ({ url }) => placeOf(url) instanceof URL,
  onlyReads: ({ url }) => typeof placeOf(url) === "string",
  localPaths: ({ url }) => [placeOf(url)].filter((place) => typeof place === "string"),
  async generate(spec, context) {
    const place = placeOf(spec.url);
    const credentials = place instanceof URL ? credentialsOf(place, spec) : undefined;
    const feed = { spec, credentials, scope: scopeOf("podcast", place) };
    let chosen: KeyedEpisode[];
    try {
      const episodes = await readFeed(await readDocument(place, credentials, context));
      chosen = await choose(keyEpisodes(episodes), feed, context);
    } catch (error) {
      return context.report(downloadProblem(place, error));
    }
    // A dead episode would hold `unplayed` up for ever. But an old episode is not the latest one.
    const maxSkips = spec.unplayed || spec.sort_by === "random" ? SPARE_EPISODES : 0;
    const taken = await takeEntries(chosen, { howmany: spec.howmany, maxSkips }, (episode) =>
      addEpisode(episode, feed, context),
    );
    if (taken === 0) {
      context.report({
        message: `${originOfPlace(place)}: none of the ${chosen.length} episodes tried can air`,
      });
    }
  },
});
