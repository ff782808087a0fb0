# Prometheus alert rules for arcstream. Add this file to rule_files, and scrape
# each processor's /metrics under the job name "arcstream".
groups:
  - name: arcstream
    rules:
      - alert: ArcstreamDown
        expr: absent(up{job="arcstream"} == 1)
        for: 2m
        annotations:
          summary: No processor is running, so there is no lag metric either.

      - alert: ArcstreamNotReady
        expr: arcstream_ready == 0
        for: 2m
        annotations:
          summary: Records cannot flow. /readyz and the log say why.

      - alert: ArcstreamPartitionStalled
        expr: arcstream_stalled_seconds > 120
        annotations:
          summary: "{{ $labels.topic }}/{{ $labels.partition }} has records waiting, and does not advance."

      - alert: ArcstreamFallingBehind
        expr: sum(arcstream_lag_records) > 100000 and sum(deriv(arcstream_lag_records[10m])) > 0
        for: 10m
        annotations:
          summary: The backlog is large, and growing. Add processors.

      # The next two often happen as a processor starts, before its first scrape.
      # The series then begins above 0, which increase() alone would miss.
      - alert: ArcstreamInputExpired
        expr: >
          increase(arcstream_expired_offsets_total[1h]) > 0
          or (arcstream_expired_offsets_total > 0 unless arcstream_expired_offsets_total offset 1h)
        annotations:
          summary: Retention overtook the processor, and records are gone.

      - alert: ArcstreamInputRewound
        expr: >
          sum by (cause) (increase(arcstream_input_rewinds_total[1h])) > 0
          or sum by (cause) (arcstream_input_rewinds_total unless arcstream_input_rewinds_total offset 1h) > 0
        annotations:
          summary: "The processor went back in its input ({{ $labels.cause }}). The log names the partition."

      - alert: ArcstreamThrottled
        expr: rate(arcstream_throttled_seconds_total[10m]) > 0.1
        for: 10m
        annotations:
          summary: "A broker's quota holds {{ $labels.request }} requests back for over a tenth of the time."

      # A rebalance or a refused record aborts one transaction. That is no cause
      # for alarm, unless it keeps happening.
      - alert: ArcstreamTransactionsAborting
        expr: sum(increase(arcstream_transactions_total{outcome="aborted"}[10m])) > 10
        for: 10m
        annotations:
          summary: Transactions keep being aborted, and their records parsed again. The log says why.

      - alert: ArcstreamDeadLetters
        expr: sum(rate(arcstream_dead_letters_total[10m])) > 0.01 * sum(rate(arcstream_records_total[10m]))
        for: 10m
        annotations:
          summary: Over 1% of the records are dead letters.

      - alert: ArcstreamUnknownTags
        expr: >
          sum(rate(arcstream_decoder_warnings_total{code="unknown_tags"}[10m]))
          > 0.05 * sum(rate(arcstream_sentences_total[10m]))
        for: 10m
        annotations:
          summary: The input has another tag set or language than the model, so the parses are poor.

      - alert: ArcstreamReloadRefused
        expr: arcstream_reload_refused == 1
        for: 5m
        annotations:
          summary: The files differ from what runs. "arcstream status" says why.

      - alert: ArcstreamRebalancing
        expr: increase(arcstream_rebalances_total[10m]) > 10
        annotations:
          summary: The group keeps rebalancing.
