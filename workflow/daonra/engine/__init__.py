"""The store of people, random streams, and the verbs that life events are written in."""
