# Example alert rules for Prometheus. They expect every role to be scraped as the job "rigira".
groups:
  - name: rigira
    rules:
      - alert: DeadAir
        expr: increase(rigira_dead_air_seconds_total[2m]) > 5
        labels: { severity: critical }
        annotations: { summary: The station has been silent }
      - alert: NoActivePlayer
        expr: absent(rigira_lease_held{role="player"})
        for: 1m
        labels: { severity: critical }
        annotations: { summary: "No player is active, so the queue will run empty" }
      - alert: NoActiveScheduler
        expr: absent(rigira_lease_held{role="scheduler"})
        for: 1m
        labels: { severity: critical }
        annotations: { summary: "No scheduler is active, so events will be missed" }
      - alert: LittleQueued
        expr: min(rigira_queued_ahead_seconds) < 60
        for: 2m
        labels: { severity: warning }
        annotations: { summary: Less than a minute of sound is queued }
      - alert: EventDidNotAir
        expr: sum(increase(rigira_occurrences_total{state=~"missed|failed"}[10m])) > 0
        labels: { severity: warning }
        annotations: { summary: "An event was missed or failed; the history has the reason" }
      - alert: EventsAreLate
        expr: histogram_quantile(0.9, sum by (le) (rate(rigira_enqueue_lateness_seconds_bucket[1h]))) > 1
        labels: { severity: warning }
        annotations: { summary: "Events enter MPD late; a longer lead may help" }
      - alert: JobsAreWaiting
        expr: max by (queue) (rigira_queue_jobs{state="waiting"}) > 0
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "Jobs wait on the {{ $labels.queue }} queue; start another worker" }
      - alert: ServerAway
        expr: rigira_server_up == 0
        for: 1m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.instance }} cannot reach {{ $labels.server }}" }
      - alert: ClockSkew
        expr: abs(rigira_clock_skew_seconds) > 0.5
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "The clock of {{ $labels.instance }} is off" }
      - alert: LowDiskSpace
        expr: max(rigira_alerts_open{kind="low_disk"}) > 0
        labels: { severity: warning }
        annotations: { summary: The spool's disk is nearly full }
