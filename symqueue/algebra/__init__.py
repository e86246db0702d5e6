"""Series, elimination and numerics. Nothing here knows of queues."""
