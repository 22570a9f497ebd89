# Prometheus rules for `fpgafeed run --metrics`, scraped under the job name "fpgafeed".
# Test them with: promtool test rules tests/alerts_test.yml
groups:
  - name: fpgafeed
    rules:
      - alert: FpgafeedDown
        expr: up{job="fpgafeed"} == 0 or absent(up{job="fpgafeed"})
        for: 30s
        labels: {severity: critical}
        annotations: {summary: "The handler does not answer"}

      - alert: FpgafeedDataLost
        expr: increase(fpgafeed_lost_total{layer=~"exchange|feed|recorder"}[5m]) > 0 unless fpgafeed_gaps_mended == 1
        labels: {severity: critical}
        annotations: {summary: "Data was lost on the {{ $labels.layer }} layer"}

      - alert: FpgafeedBooksUntrusted
        expr: fpgafeed_untrusted_books > 0
        for: 30s
        labels: {severity: critical}
        annotations: {summary: "{{ $value }} books cannot be trusted; fpgafeed gaps lists them"}

      # The handler knows the trading hours and each line's twin, so these take its word.
      - alert: FpgafeedNotDelivering
        expr: fpgafeed_alarms_active{alarm=~"silence|disconnected|stuck|recorder"} > 0
        labels: {severity: critical}
        annotations: {summary: "The {{ $labels.alarm }} alarm stands"}

      - alert: FpgafeedLineDown
        expr: fpgafeed_alarms_active{alarm="line_down"} > 0
        labels: {severity: warning}
        annotations: {summary: "A line is dead or lossy, so its feed has no spare"}

      - alert: FpgafeedSlowRecovery
        expr: fpgafeed_recovering == 1
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "The handler is still rebuilding from its recording"}

      - alert: FpgafeedCheckpointsFailing
        expr: fpgafeed_checkpoint_failing == 1
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "No checkpoint can be saved, so a restart will be slow"}

      - alert: FpgafeedRestarted
        expr: changes(fpgafeed_start_time_seconds[10m]) > 0 and fpgafeed_market_open == 1
        labels: {severity: warning}
        annotations: {summary: "The handler restarted"}

      - alert: FpgafeedFallingBehind
        expr: increase(fpgafeed_lost_total{layer=~"socket|consumer"}[5m]) > 0
        labels: {severity: warning}
        annotations: {summary: "A slow reader lost data on the {{ $labels.layer }} layer"}

      - alert: FpgafeedQueueFilling
        expr: fpgafeed_receive_buffer_fill_ratio > 0.5 or fpgafeed_recorder_spool_fill_ratio > 0.5
        for: 30s
        labels: {severity: warning}
        annotations: {summary: "A receive buffer or the recorder's spool is over half full"}

      - alert: FpgafeedMalformedData
        expr: increase(fpgafeed_line_malformed_total[5m]) > 0
        labels: {severity: warning}
        annotations: {summary: "Malformed data on {{ $labels.feed }} {{ $labels.line }}"}

      - alert: FpgafeedSlow
        expr: histogram_quantile(0.99, rate(fpgafeed_publish_latency_seconds_bucket[5m])) > 0.1
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "1% of records take over 100 ms to publish"}

      - alert: FpgafeedAlarmsUndelivered
        expr: increase(fpgafeed_outlet_lines_total{result!="sent"}[10m]) > 0
        labels: {severity: warning}
        annotations: {summary: "Alarms do not reach {{ $labels.outlet }}"}
