-- Staff's second factor and password history, and the audit chain. Column names follow 0001.

-- NULL in both until the first sweep or login after the upgrade, which starts their count.
ALTER TABLE staff ADD COLUMN password_set_at TEXT;
ALTER TABLE staff ADD COLUMN active_at TEXT;
-- Why the account is disabled, if it is.
ALTER TABLE staff ADD COLUMN blocked TEXT;

-- When its owner last gave a second factor.
ALTER TABLE staff_sessions ADD COLUMN confirmed_at TEXT;

CREATE TABLE old_passwords (
    id BLOB NOT NULL PRIMARY KEY,
    staff_id BLOB NOT NULL REFERENCES staff (id),
    password_hash TEXT NOT NULL
);
CREATE INDEX old_passwords_by_staff ON old_passwords (staff_id);

CREATE TABLE authenticators (
    staff_id BLOB NOT NULL PRIMARY KEY REFERENCES staff (id),
    sealed_seed BLOB NOT NULL,
    -- The time step of the last code taken, which is never taken again.
    last_step INTEGER NOT NULL,
    -- Wrong codes since the last right one.
    failures INTEGER NOT NULL,
    created_at TEXT NOT NULL
);

CREATE TABLE recovery_codes (
    staff_id BLOB NOT NULL REFERENCES authenticators (staff_id) ON DELETE CASCADE,
    code_index BLOB NOT NULL,
    PRIMARY KEY (staff_id, code_index)
);

-- When it first fetched the account's data, which the audit trail records.
ALTER TABLE tokens ADD COLUMN read_at TEXT;

-- For the sweep.
CREATE INDEX tokens_by_expiry ON tokens (expires_at);
CREATE INDEX unused_codes ON codes (issued_at) WHERE used_at IS NULL;

-- Values before and after, masked.
ALTER TABLE audit_events ADD COLUMN changes TEXT NOT NULL DEFAULT '';
-- A MAC of the event, made as it is written. NULL for those older than the chain.
ALTER TABLE audit_events ADD COLUMN tag BLOB;
-- NULL until a job has chained it.
ALTER TABLE audit_events ADD COLUMN block INTEGER;
CREATE INDEX audit_events_by_block ON audit_events (block, position);

CREATE TABLE audit_blocks (
    number INTEGER PRIMARY KEY,
    at TEXT NOT NULL,
    -- For each of its events, the position (8 bytes) and the tag (16).
    entries BLOB NOT NULL,
    -- A MAC of the link before it and of this row.
    link BLOB NOT NULL
);
