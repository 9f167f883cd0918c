import { INSTRUMENTS, type Instrument, type Note } from "./synthesizer.js";

export interface Piece {
  /** Relative to the demo's folder. Its ending sets the format. */
  file: string;
  tags: { title: string; artist: string; album: string };
  notes: Note[];
}

interface Tune {
  title: string;
  artist: string;
  /** The key, as a MIDI note. */
  tonic: number;
  /** Beats a minute. */
  tempo: number;
  /** One chord a bar, as degrees of the major scale counted from 0. */
  chords: string;
  lead: Instrument;
}

const { piano, marimba, bell, bass, pip } = INSTRUMENTS;
const MAJOR_SCALE = [0, 2, 4, 5, 7, 9, 11];
const BARS = 12;

/** A bar of melody in half beats, as steps above the chord's root. A dash holds the note. */
const PHRASES = ["4-2-0-24", "7--4-2--", "0-247-4-", "2-4-2-0-", "4-7-9-7-", "7-4-2---"];

const TUNES: Tune[] = [
  {
    title: "First Light",
    artist: "The Carrier Waves",
    tonic: 60,
    tempo: 96,
    chords: "0453",
    lead: bell,
  },
  {
    title: "Harbour Walk",
    artist: "Marconi Trio",
    tonic: 57,
    tempo: 108,
    chords: "0534",
    lead: marimba,
  },
  { title: "Paper Kites", artist: "Longwave", tonic: 62, tempo: 116, chords: "0304", lead: piano },
  {
    title: "Slow Tram",
    artist: "Night Shift Quartet",
    tonic: 55,
    tempo: 88,
    chords: "5304",
    lead: piano,
  },
  {
    title: "Rooftop Aerial",
    artist: "Dipole",
    tonic: 58,
    tempo: 120,
    chords: "0234",
    lead: marimba,
  },
  {
    title: "Rain on the Studio",
    artist: "Blue Valve",
    tonic: 56,
    tempo: 92,
    chords: "3425",
    lead: bell,
  },
  {
    title: "Market Day",
    artist: "The Faders",
    tonic: 61,
    tempo: 124,
    chords: "0514",
    lead: marimba,
  },
  {
    title: "Last Bus Home",
    artist: "Crystal Set",
    tonic: 59,
    tempo: 90,
    chords: "5340",
    lead: piano,
  },
];

function compose({ tonic, tempo, chords, lead }: Tune, variation: number): Note[] {
  const beat = 60 / tempo;
  const keyOf = (degree: number) =>
    tonic + 12 * Math.floor(degree / 7) + (MAJOR_SCALE[degree % 7] ?? 0);
  const notes: Note[] = [];
  const play = (
    instrument: Instrument,
    key: number,
    atBeat: number,
    beats: number,
    volume: number,
    pan = 0,
  ) =>
    notes.push({ instrument, key, atSeconds: atBeat * beat, seconds: beats * beat, volume, pan });

  for (let bar = 0; bar < BARS; bar++) {
    const root = Number(chords[bar % chords.length]);
    for (const half of [0, 2]) play(bass, keyOf(root) - 24, bar * 4 + half, 1.9, 0.14);
    for (const [index, step] of [0, 4, 7, 9, 7, 4, 2, 4].entries()) {
      play(piano, keyOf(root + step) - 12, bar * 4 + index / 2, 1, 0.05, -0.4);
    }
    if (bar < 2) continue;
    const phrase = PHRASES[(variation + (bar % 4) * (bar < 8 ? 1 : 2)) % PHRASES.length] ?? "";
    for (const { 0: held, index } of phrase.matchAll(/\d-*/g)) {
      const degree = (root > 3 ? root : root + 7) + Number(held[0]);
      play(lead, keyOf(degree), bar * 4 + index / 2, held.length / 2 + 0.2, 0.1, 0.3);
    }
  }
  for (const semitones of [-24, -12, 4, 7, 12]) play(piano, tonic + semitones, BARS * 4, 4, 0.07);
  return notes;
}

function song(tune: Tune, index: number): Piece {
  const { title, artist } = tune;
  return {
    file: `music/${artist} - ${title}.${["flac", "mp3", "ogg"][index % 3]}`,
    tags: { title, artist, album: "Rigira Demo" },
    notes: compose(tune, index),
  };
}

function ident(file: string, title: string, notes: Note[]): Piece {
  return { file, tags: { title, artist: "Radio Rigira", album: "Idents" }, notes };
}

function chime(instrument: Instrument, keys: number[]): Note[] {
  return keys.map((key, i) => ({
    instrument,
    key,
    atSeconds: i * 0.18,
    seconds: 3 - i * 0.18,
    volume: 0.14,
  }));
}

export const TIME_SIGNAL = "time-signal.flac";

/** All of the demo's audio: eight songs of about half a minute, three jingles and a time signal. */
export function pieces(): Piece[] {
  const pips = [0, 1, 2, 3].map((at) => ({
    instrument: pip,
    key: 83,
    atSeconds: at,
    seconds: at < 3 ? 0.1 : 0.5,
    volume: 0.2,
  }));
  return [
    ...TUNES.map(song),
    ident("jingles/rising.flac", "Rising jingle", chime(bell, [67, 72, 76, 79, 84])),
    ident("jingles/falling.flac", "Falling jingle", chime(bell, [86, 81, 78, 74, 62])),
    ident("jingles/turning.flac", "Turning jingle", chime(piano, [65, 72, 69, 77, 81])),
    ident(TIME_SIGNAL, "Time signal", pips),
  ];
}
