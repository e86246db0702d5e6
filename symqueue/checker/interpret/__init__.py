"""Which interpretation is meant, and so the verdict on each link.

`walk` builds the interpretation line by line, `choice` picks the model and the meanings of names, and `departures`
is the one table of the ways in which a link may be meant other than as it stands.
"""
