import { Counter, Gauge, Histogram, Registry } from "prom-client";

/** What this process measures itself. Figures about the whole station are read at each scrape. */
export class Metrics {
  readonly registry = new Registry();

  readonly enqueueLateness = new Histogram({
    name: "rigira_enqueue_lateness_seconds",
    help: "How long after its ring an event entered MPD",
    buckets: [0.005, 0.01, 0.025, 0.1, 1, 10, 60, 600],
    registers: [this.registry],
  });

  readonly airLateness = new Histogram({
    name: "rigira_air_lateness_seconds",
    help: "How long after its ring an event began to play",
    labelNames: ["timing"],
    buckets: [0.025, 0.1, 1, 10, 60, 180, 600, 3600],
    registers: [this.registry],
  });

  readonly outcomes = new Counter({
    name: "rigira_occurrences_total",
    help: "Occurrences that reached a final state",
    labelNames: ["state"],
    registers: [this.registry],
  });

  readonly deadAirSeconds = new Counter({
    name: "rigira_dead_air_seconds_total",
    help: "Time in which MPD should have played and did not",
    registers: [this.registry],
  });

  readonly preparationSeconds = new Histogram({
    name: "rigira_preparation_seconds",
    help: "Time taken to prepare an action; on the download queue, the download time",
    labelNames: ["queue"],
    buckets: [0.1, 1, 5, 15, 60, 300, 1800],
    registers: [this.registry],
  });

  readonly clockSkewSeconds = new Gauge({
    name: "rigira_clock_skew_seconds",
    help: "This host's clock less PostgreSQL's",
    registers: [this.registry],
  });

  constructor() {
    // Prometheus sees no increase in a series that appears with its first count.
    for (const state of ["aired", "filtered", "missed", "failed"]) this.outcomes.inc({ state }, 0);
  }

  /** Adds a gauge that `read` fills at each scrape. */
  scraped(
    name: string,
    help: string,
    labelNames: string[],
    read: (gauge: Gauge) => Promise<void>,
  ): void {
    const gauge: Gauge = new Gauge({
      name,
      help,
      labelNames,
      registers: [this.registry],
      async collect() {
        gauge.reset();
        await read(gauge).catch(() => gauge.remove({}));
      },
    });
  }
}
