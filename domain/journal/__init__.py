"""The log and how it is read and written. Nothing here knows a subject.

journal   one member's part of the log, or the house's: a chain of entries, one for each transaction
cut       a journal as it stood at one entry, for reading
books     a journal that is open for writing: a handler's unit of work
note      an event that belongs to no aggregate, where the last of a stream is all there is to know
look-up   a note that only spares a scan, such as a count
roster    a look-up that holds a set of keys
"""
