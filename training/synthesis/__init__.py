"""Makes labelled pictures of text.

The chances and ranges in these modules are not fitted. They were set so that the pictures look like real scans,
and each can be changed on its own.
"""
