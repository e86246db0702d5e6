"""Whether the model, the names and the values under which a link fails are the ones meant.

Words can change any of them, in any language. So what is not stated outright must be borne out by the links nearby.
"""
