# Prometheus alert rules for arcstream. Add this file to rule_files, and scrape
# processors under the job name "arcstream", and the service under "arcstream-serve".
# A critical alert means that records do not flow, or are lost.
# "make manifests" copies these for Kubernetes.
groups:
  - name: arcstream
    rules:
      - alert: ArcstreamDown
        expr: max by (job) (up{job=~"arcstream(-serve)?"}) == 0 or absent(up{job=~"arcstream(-serve)?"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No processor, or no replica of the service, is running. Their other alerts are silent too.
          action: Look at the pods or the supervisor, and at the last lines of the log. A wrong config or plugin ends the start.

      - alert: ArcstreamNotReady
        expr: arcstream_ready == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot do its work."
          action: Read its /readyz, which gives the reasons. A restart seldom helps.

      # With a fallback the processor stays ready, and only the quality of its output changes.
      - alert: ArcstreamDecoderDown
        expr: arcstream_decoder_up{role="live"} == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "The decoder {{ $labels.decoder }} is down. Its records wait, or go to a fallback."
          action: '"arcstream status" has its last failure. Revert its plugin or its model, which needs no restart.'

      - alert: ArcstreamPartitionStalled
        expr: arcstream_stalled_seconds > 120
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.topic }}/{{ $labels.partition }} has records waiting, and does not advance."
          action: Read /readyz, which says what its oldest record waits on.

      - alert: ArcstreamFallingBehind
        expr: sum(arcstream_lag_records) > 100000 and sum(deriv(arcstream_lag_records[10m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The backlog is large, and growing.
          action: Add processors, up to the input's partitions, or give the route an on_lag decoder.

      # The next two often happen as a processor starts, before its first scrape.
      # The series then begins above 0, which increase() alone would miss.
      - alert: ArcstreamInputExpired
        expr: >
          increase(arcstream_expired_offsets_total[1h]) > 0
          or (arcstream_expired_offsets_total > 0 unless arcstream_expired_offsets_total offset 1h)
        labels: {severity: critical}
        annotations:
          summary: Retention overtook the processor, and records are gone.
          action: The log names the offsets. Send those documents again, and raise the topic's retention.

      - alert: ArcstreamInputRewound
        expr: >
          sum by (cause) (increase(arcstream_input_rewinds_total[1h])) > 0
          or sum by (cause) (arcstream_input_rewinds_total unless arcstream_input_rewinds_total offset 1h) > 0
        labels: {severity: warning}
        annotations:
          summary: "The processor went back in its input ({{ $labels.cause }})."
          action: The log names the partition. Find out who recreated or truncated it. Consumers may see some records again.

      - alert: ArcstreamThrottled
        expr: rate(arcstream_throttled_seconds_total[10m]) > 0.1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "A broker's quota holds {{ $labels.request }} requests back for over a tenth of the time."
          action: Raise the quota of this user or kafka.client_id, or write less with outputs[].omit.

      # A rebalance or a refused record aborts one transaction. That is no cause
      # for alarm, unless it keeps happening.
      - alert: ArcstreamTransactionsAborting
        expr: sum(increase(arcstream_transactions_total{outcome="aborted"}[10m])) > 10
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Transactions keep being aborted, and their records parsed again.
          action: The log says why. Mend what the broker refuses, or raise delivery.transaction_timeout.

      - alert: ArcstreamDeadLetters
        expr: sum(rate(arcstream_dead_letters_total[10m])) > 0.01 * sum(rate(arcstream_records_total[10m]))
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Over 1% of the records are dead letters.
          action: Read their arcstream-error headers, mend the cause, and replay them.

      - alert: ArcstreamUnknownTags
        expr: >
          sum(rate(arcstream_decoder_warnings_total{code="unknown_tags"}[10m]))
          > 0.05 * sum(rate(arcstream_sentences_total[10m]))
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The input has another tag set or language than the model, so the parses are poor.
          action: Set retag on the decoder, or route those records to a model of their own.

      - alert: ArcstreamReloadRefused
        expr: arcstream_reload_refused == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The files differ from what runs.
          action: "\"arcstream status\" says why. Mend or revert the change before anything restarts, since a start may fail on it."

      - alert: ArcstreamRebalancing
        expr: increase(arcstream_rebalances_total[10m]) > 10
        labels: {severity: warning}
        annotations:
          summary: The group keeps rebalancing.
          action: Look for a processor that keeps restarting, or scaling that swings. kafka.instance_id spares restarts the rebalance.

      - alert: ArcstreamRequestsRefused
        expr: >
          sum(rate(arcstream_http_requests_total{code="429"}[5m]))
          > 0.01 * sum(rate(arcstream_http_requests_total[5m]))
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The queue of "arcstream serve" is full for over 1% of the requests.
          action: Add replicas. If the cores are idle, look for clients that do not read their answers.
