# Prometheus alert rules. They assume that the nodes are scraped under job="sigport".
groups:
  - name: sigport
    rules:
      - alert: SigportDown
        expr: up{job="sigport"} == 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} does not answer"}
      - alert: SigportNotReady
        expr: sigport_ready == 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} cannot take traffic; see sigport status"}
      - alert: SigportAlarm
        expr: sigport_alarm
        for: 1m
        annotations: {summary: "{{ $labels.name }} of {{ $labels.object }} on {{ $labels.instance }}"}
      - alert: SigportMessagesFail
        expr: >
          sum by (instance) (rate(sigport_messages_total{outcome=~"returned|discarded"}[5m]))
          / sum by (instance) (rate(sigport_messages_total[5m])) > 0.01
        for: 5m
        labels: {severity: major}
        annotations: {summary: "Over 1% of messages fail on {{ $labels.instance }}; see sigport trace --failed"}
      - alert: SigportMessagesLost
        expr: increase(sigport_reasons_total{reason=~"lost_.*"}[5m]) > 0
        labels: {severity: major}
        annotations: {summary: "{{ $labels.instance }} has lost messages: {{ $labels.reason }}"}
      - alert: SigportSlow
        expr: histogram_quantile(0.99, rate(sigport_latency_seconds_bucket[5m])) > 0.01
        for: 10m
        labels: {severity: minor}
        annotations: {summary: "1% of messages take over 10 ms on {{ $labels.instance }}"}
      - alert: SigportNotificationsLost
        expr: increase(sigport_notifications_lost_total[5m]) > 0
        labels: {severity: minor}
        annotations: {summary: "{{ $labels.instance }} has dropped {{ $labels.protocol }} messages for {{ $labels.destination }}"}
