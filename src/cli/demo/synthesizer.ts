export const SAMPLE_RATE = 44_100;

/** A struck or plucked sound, as overtones that each die away at their own rate. */
export interface Instrument {
  attackSeconds: number;
  /** For each overtone: its multiple of the note's frequency, its strength and its decay time. */
  overtones: [multiple: number, strength: number, decaySeconds: number][];
}

export const INSTRUMENTS = {
  piano: {
    attackSeconds: 0.006,
    overtones: [
      [1, 1, 1.1],
      [2, 0.35, 0.6],
      [3, 0.12, 0.3],
      [4, 0.05, 0.15],
    ],
  },
  marimba: {
    attackSeconds: 0.003,
    overtones: [
      [1, 1, 0.35],
      [4, 0.2, 0.07],
    ],
  },
  bell: {
    attackSeconds: 0.003,
    overtones: [
      [1, 1, 0.9],
      [2, 0.3, 0.5],
      [3.01, 0.15, 0.25],
    ],
  },
  bass: {
    attackSeconds: 0.012,
    overtones: [
      [1, 1, 0.9],
      [2, 0.4, 0.45],
    ],
  },
  pip: { attackSeconds: 0.005, overtones: [[1, 1, 20]] },
} satisfies Record<string, Instrument>;

export interface Note {
  instrument: Instrument;
  /** A MIDI note number: 60 is middle C. */
  key: number;
  atSeconds: number;
  seconds: number;
  /** Its peak, from 0 to 1. */
  volume: number;
  /** From -1, left, to 1, right. */
  pan?: number;
}

const RELEASE_SECONDS = 0.06;

function addNote(samples: Float32Array, note: Note): void {
  const { instrument, key, atSeconds, seconds, volume, pan = 0 } = note;
  const first = Math.round(atSeconds * SAMPLE_RATE) * 2;
  const length = Math.round((seconds + RELEASE_SECONDS) * SAMPLE_RATE);
  const attack = instrument.attackSeconds * SAMPLE_RATE;
  const release = RELEASE_SECONDS * SAMPLE_RATE;
  const [left, right] = [Math.sqrt(1 - pan), Math.sqrt(1 + pan)];
  for (const [multiple, strength, decaySeconds] of instrument.overtones) {
    const step = (2 * Math.PI * 440 * 2 ** ((key - 69) / 12) * multiple) / SAMPLE_RATE;
    const decay = Math.exp(-1 / (decaySeconds * SAMPLE_RATE));
    // A dying sine follows from its last two values, which is far cheaper than Math.sin.
    const feedback = 2 * decay * Math.cos(step);
    let [value, next] = [0, volume * strength * Math.sin(step)];
    for (let i = 0, at = first; i < length; i++, at += 2) {
      const sample = value * Math.min(1, i / attack, (length - i) / release);
      samples[at] = (samples[at] ?? 0) + sample * left;
      samples[at + 1] = (samples[at + 1] ?? 0) + sample * right;
      const after = feedback * next - decay * decay * value;
      value = next;
      next = after;
    }
  }
}

/** Interleaved stereo samples. */
export function render(notes: Note[]): Float32Array {
  const seconds = Math.max(...notes.map((note) => note.atSeconds + note.seconds)) + RELEASE_SECONDS;
  const samples = new Float32Array((Math.ceil(seconds * SAMPLE_RATE) + 2) * 2);
  for (const note of notes) addNote(samples, note);
  return samples;
}
