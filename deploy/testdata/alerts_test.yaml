# Cases for "promtool test rules". Samples are a minute apart: "0+60x30" is 0, 60,
# 120 and so on, for 30 minutes. Each case lists all that fires at some moments.
rule_files: [../alerts.yaml]

tests:
  - name: a healthy processor, with a little of everything
    interval: 1m
    input_series:
      - {series: 'up{job="arcstream"}', values: 1x90}
      - {series: arcstream_ready, values: 1x40 0 1x48}
      - {series: 'arcstream_stalled_seconds{topic="in",partition="0"}', values: 0x40 45 0x48}
      - {series: 'arcstream_lag_records{topic="in",partition="0"}', values: 900000-10000x90}
      - {series: arcstream_expired_offsets_total, values: 0x90}
      - {series: 'arcstream_input_rewinds_total{cause="recreated"}', values: 0x90}
      - {series: 'arcstream_throttled_seconds_total{request="produce"}', values: 0+3x90}
      - {series: 'arcstream_transactions_total{outcome="committed"}', values: 0+600x90}
      - {series: 'arcstream_transactions_total{outcome="aborted"}', values: 0+0.5x90}
      - {series: arcstream_records_total, values: 0+1000x90}
      - {series: arcstream_dead_letters_total, values: 0+5x90}
      - {series: arcstream_sentences_total, values: 0+1000x90}
      - {series: 'arcstream_decoder_warnings_total{code="unknown_tags"}', values: 0+40x90}
      - {series: 'arcstream_decoder_warnings_total{code="other"}', values: 0+500x90}
      - {series: arcstream_reload_refused, values: 0x39 1x2 0x47}
      - {series: arcstream_rebalances_total, values: 0+0.5x90}
      - {series: 'arcstream_decoder_up{role="live"}', values: 1x41 0 1x47}
      - {series: 'arcstream_decoder_up{role="shadow"}', values: 0x90}
      - {series: 'arcstream_http_requests_total{code="200"}', values: 0+1000x90}
      - {series: 'arcstream_http_requests_total{code="429"}', values: 0+5x90}
    promql_expr_test:
      - {eval_time: 42m, expr: &firing 'count by (alertname) (ALERTS{alertstate="firing"})'}
      - {eval_time: 90m, expr: *firing}

  - name: the last processor goes
    interval: 1m
    input_series:
      - {series: 'up{job="arcstream",instance="a"}', values: 0x20}
      - {series: 'up{job="arcstream",instance="b"}', values: 1x9 0x10}
      - {series: 'up{job="arcstream-serve",instance="c"}', values: 1x20}
    promql_expr_test:
      - {eval_time: 11m, expr: *firing}
      - {eval_time: 12m, expr: *firing, exp_samples: [{labels: '{alertname="ArcstreamDown"}', value: 1}]}

  - name: a partition stalls
    interval: 1m
    input_series:
      - {series: 'up{job="arcstream"}', values: 1x10}
      - {series: arcstream_ready, values: 1 0x4 1x4}
      - {series: 'arcstream_stalled_seconds{topic="in",partition="0"}', values: 0x10}
      - {series: 'arcstream_stalled_seconds{topic="in",partition="1"}', values: 0+60x5 0x4}
    promql_expr_test:
      - {eval_time: 2m, expr: *firing}
      - eval_time: 3m
        expr: *firing
        exp_samples:
          - {labels: '{alertname="ArcstreamNotReady"}', value: 1}
          - {labels: '{alertname="ArcstreamPartitionStalled"}', value: 1}
      - {eval_time: 7m, expr: *firing}
    alert_rule_test:
      - eval_time: 3m
        alertname: ArcstreamPartitionStalled
        exp_alerts:
          - exp_labels: {topic: in, partition: "1", severity: critical}
            exp_annotations:
              summary: "in/1 has records waiting, and does not advance."
              action: Read /readyz, which says what its oldest record waits on.

  - name: the input is lost while a processor runs
    interval: 1m
    input_series:
      - {series: 'up{job="arcstream"}', values: 1x140}
      - {series: arcstream_expired_offsets_total, values: 0x69 500x70}
      - {series: 'arcstream_input_rewinds_total{cause="truncated"}', values: 0x69 1x70}
    promql_expr_test:
      - {eval_time: 69m, expr: *firing}
      - eval_time: 70m
        expr: *firing
        exp_samples: &input-lost
          - {labels: '{alertname="ArcstreamInputExpired"}', value: 1}
          - {labels: '{alertname="ArcstreamInputRewound"}', value: 1}
      - {eval_time: 135m, expr: *firing}

  - name: the input is found lost before the first scrape
    interval: 1m
    input_series:
      - {series: 'up{job="arcstream"}', values: 1x70}
      - {series: arcstream_expired_offsets_total, values: 500x70}
      - {series: 'arcstream_input_rewinds_total{cause="recreated"}', values: 6x70}
    promql_expr_test:
      - {eval_time: 1m, expr: *firing, exp_samples: *input-lost}
      - {eval_time: 65m, expr: *firing}

  - name: troubles that count only when they last
    interval: 1m
    input_series:
      - {series: 'up{job="arcstream"}', values: 1x30}
      - {series: 'arcstream_lag_records{topic="in",partition="0"}', values: 60000+1000x30}
      - {series: 'arcstream_lag_records{topic="in",partition="1"}', values: 60000x30}
      - {series: 'arcstream_throttled_seconds_total{request="produce"}', values: 0+30x30}
      - {series: 'arcstream_transactions_total{outcome="aborted"}', values: 0+3x30}
      - {series: arcstream_records_total, values: 0+1000x30}
      - {series: arcstream_dead_letters_total, values: 0+20x30}
      - {series: arcstream_sentences_total, values: 0+1000x30}
      - {series: 'arcstream_decoder_warnings_total{code="unknown_tags"}', values: 0+100x30}
      - {series: arcstream_reload_refused, values: 0x5 1x24}
      - {series: 'arcstream_decoder_up{decoder="best",role="live"}', values: 1x9 0x20}
      - {series: 'arcstream_http_requests_total{code="200"}', values: 0+1000x30}
      - {series: 'arcstream_http_requests_total{code="429"}', values: 0x9 0+100x20}
    promql_expr_test:
      - {eval_time: 10m, expr: *firing}
      - eval_time: 20m
        expr: *firing
        exp_samples:
          - {labels: '{alertname="ArcstreamFallingBehind"}', value: 1}
          - {labels: '{alertname="ArcstreamThrottled"}', value: 1}
          - {labels: '{alertname="ArcstreamTransactionsAborting"}', value: 1}
          - {labels: '{alertname="ArcstreamDeadLetters"}', value: 1}
          - {labels: '{alertname="ArcstreamUnknownTags"}', value: 1}
          - {labels: '{alertname="ArcstreamReloadRefused"}', value: 1}
          - {labels: '{alertname="ArcstreamDecoderDown"}', value: 1}
          - {labels: '{alertname="ArcstreamRequestsRefused"}', value: 1}

  - name: the group does not settle
    interval: 1m
    input_series:
      - {series: 'up{job="arcstream"}', values: 1x10}
      - {series: arcstream_rebalances_total, values: 0+2x10}
    promql_expr_test:
      - {eval_time: 3m, expr: *firing}
      - {eval_time: 10m, expr: *firing, exp_samples: [{labels: '{alertname="ArcstreamRebalancing"}', value: 1}]}
