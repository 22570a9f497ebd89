"""What was lost, and what that still costs: the account behind `fpgafeed gaps`, /status and the alarms.

It may import what `handler` may.
"""
