# For promtool. Each rule is quiet for the first nine minutes, and fires after its fault.
rule_files: [../examples/alerts.yml]
evaluation_interval: 30s
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="fpgafeed"}', values: 1x9 0x20}
    alert_rule_test:
      - {alertname: FpgafeedDown, eval_time: 9m}
      - alertname: FpgafeedDown
        eval_time: 11m
        exp_alerts:
          - exp_labels: {job: fpgafeed, severity: critical}
            exp_annotations: {summary: "The handler does not answer"}
  - interval: 1m
    input_series:
      - {series: 'fpgafeed_lost_total{layer="feed"}', values: 7x9 8x20}
      - {series: 'fpgafeed_lost_total{layer="socket"}', values: 0x9 8x20}
      - {series: 'fpgafeed_gaps_mended{layer="feed"}', values: 1x9 0x1 1x20}
    alert_rule_test:
      - {alertname: FpgafeedDataLost, eval_time: 9m}
      - alertname: FpgafeedDataLost
        eval_time: 11m
        exp_alerts:
          - exp_labels: {layer: feed, severity: critical}
            exp_annotations: {summary: "Data was lost on the feed layer"}
      - {alertname: FpgafeedDataLost, eval_time: 12m}
  - interval: 1m
    input_series:
      - {series: 'fpgafeed_untrusted_books', values: 0x9 40x20}
    alert_rule_test:
      - {alertname: FpgafeedBooksUntrusted, eval_time: 9m}
      - alertname: FpgafeedBooksUntrusted
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "40 books cannot be trusted; fpgafeed gaps lists them"}
  - interval: 1m
    input_series:
      - {series: 'fpgafeed_alarms_active{alarm="silence"}', values: 0x9 1x20}
    alert_rule_test:
      - {alertname: FpgafeedNotDelivering, eval_time: 9m}
      - alertname: FpgafeedNotDelivering
        eval_time: 11m
        exp_alerts:
          - exp_labels: {alarm: silence, severity: critical}
            exp_annotations: {summary: "The silence alarm stands"}
  - interval: 1m
    input_series:
      - {series: 'fpgafeed_alarms_active{alarm="line_down"}', values: 0x9 1x20}
    alert_rule_test:
      - {alertname: FpgafeedLineDown, eval_time: 9m}
      - alertname: FpgafeedLineDown
        eval_time: 11m
        exp_alerts:
          - exp_labels: {alarm: line_down, severity: warning}
            exp_annotations: {summary: "A line is dead or lossy, so its feed has no spare"}
  - interval: 1m
    input_series:
      - {series: 'fpgafeed_recovering', values: 0x8 1x20}
    alert_rule_test:
      - {alertname: FpgafeedSlowRecovery, eval_time: 9m}
      - alertname: FpgafeedSlowRecovery
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "The handler is still rebuilding from its recording"}
  - interval: 1m
    input_series:
      - {series: 'fpgafeed_start_time_seconds', values: 5x9 590x20}
      - {series: 'fpgafeed_market_open', values: 1x30}
    alert_rule_test:
      - {alertname: FpgafeedRestarted, eval_time: 9m}
      - alertname: FpgafeedRestarted
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "The handler restarted"}
  - interval: 1m
    input_series:
      - {series: 'fpgafeed_lost_total{layer="consumer"}', values: 0x9 8x20}
    alert_rule_test:
      - {alertname: FpgafeedFallingBehind, eval_time: 9m}
      - alertname: FpgafeedFallingBehind
        eval_time: 11m
        exp_alerts:
          - exp_labels: {layer: consumer, severity: warning}
            exp_annotations: {summary: "A slow reader lost data on the consumer layer"}
  - interval: 1m
    input_series:
      - {series: 'fpgafeed_recorder_spool_fill_ratio', values: 0.1x9 0.9x20}
    alert_rule_test:
      - {alertname: FpgafeedQueueFilling, eval_time: 9m}
      - alertname: FpgafeedQueueFilling
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "A receive buffer or the recorder's spool is over half full"}
  - interval: 1m
    input_series:
      - {series: 'fpgafeed_line_malformed_total{feed="szse", line="B"}', values: 0x9 1x20}
    alert_rule_test:
      - {alertname: FpgafeedMalformedData, eval_time: 9m}
      - alertname: FpgafeedMalformedData
        eval_time: 11m
        exp_alerts:
          - exp_labels: {feed: szse, line: B, severity: warning}
            exp_annotations: {summary: "Malformed data on szse B"}
  - interval: 1m
    input_series:
      - {series: 'fpgafeed_publish_latency_seconds_bucket{le="0.1"}', values: 0+100x9 900x20}
      - {series: 'fpgafeed_publish_latency_seconds_bucket{le="0.2"}', values: 0+100x30}
      - {series: 'fpgafeed_publish_latency_seconds_bucket{le="+Inf"}', values: 0+100x30}
    alert_rule_test:
      - {alertname: FpgafeedSlow, eval_time: 9m}
      - alertname: FpgafeedSlow
        eval_time: 17m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "1% of records take over 100 ms to publish"}
  - interval: 1m
    input_series:
      - {series: 'fpgafeed_outlet_lines_total{outlet="alarm_webhook", result="failed"}', values: 0x9 1x20}
    alert_rule_test:
      - {alertname: FpgafeedAlarmsUndelivered, eval_time: 9m}
      - alertname: FpgafeedAlarmsUndelivered
        eval_time: 11m
        exp_alerts:
          - exp_labels: {outlet: alarm_webhook, result: failed, severity: warning}
            exp_annotations: {summary: "Alarms do not reach alarm_webhook"}
  - interval: 1m
    input_series:
      - {series: fpgafeed_checkpoint_failing, values: 0x9 1x20}
    alert_rule_test:
      - {alertname: FpgafeedCheckpointsFailing, eval_time: 12m}
      - alertname: FpgafeedCheckpointsFailing
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "No checkpoint can be saved, so a restart will be slow"}
