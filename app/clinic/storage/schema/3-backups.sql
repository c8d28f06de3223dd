CREATE TABLE backups ( -- every copy of the clinic that may still exist
    id TEXT PRIMARY KEY,
    path TEXT NOT NULL,
    made_at TEXT NOT NULL,
    kind TEXT NOT NULL, -- 'by hand', 'scheduled', or 'set aside' by a restore
    finished INTEGER NOT NULL -- 0 from before its first byte until it is verified
);
CREATE TABLE streamed_lengths ( -- tells a recording that a crash ended from one cut off later
    attempt_id TEXT PRIMARY KEY REFERENCES attempts (id) ON DELETE CASCADE,
    content_bytes INTEGER NOT NULL
);
