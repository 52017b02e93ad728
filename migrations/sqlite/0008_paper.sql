-- A slot holds several files, in order. SQLite cannot change a primary key in place.
CREATE TABLE ordered_attachments (
    application_id BLOB NOT NULL REFERENCES applications (id),
    annex TEXT NOT NULL,
    -- 0 is the draft.
    revision INTEGER NOT NULL,
    slot TEXT NOT NULL,
    file_id BLOB NOT NULL REFERENCES files (id),
    check_code TEXT,
    position INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (application_id, annex, revision, slot, position)
);
INSERT INTO ordered_attachments (application_id, annex, revision, slot, file_id, check_code)
SELECT application_id, annex, revision, slot, file_id, check_code FROM attachments;
DROP TABLE attachments;
ALTER TABLE ordered_attachments RENAME TO attachments;
CREATE INDEX attachments_by_file ON attachments (file_id);

-- Submitting used to take the sealed scan off the draft. Such a draft borrows that revision's until its scans change.
ALTER TABLE drafts ADD COLUMN scan_revision INTEGER;
UPDATE drafts SET scan_revision = (
    SELECT MAX(r.number) FROM revisions r WHERE r.application_id = drafts.application_id AND r.annex = drafts.annex
) WHERE NOT EXISTS (
    SELECT 1 FROM attachments a WHERE a.application_id = drafts.application_id AND a.annex = drafts.annex
    AND a.revision = 0 AND a.check_code IS NOT NULL
);
-- Set while the draft's content is one that was printed.
ALTER TABLE drafts ADD COLUMN paper_status TEXT;

-- Each content of a draft that was printed, so that it can be compared and restored.
CREATE TABLE prints (
    application_id BLOB NOT NULL REFERENCES applications (id),
    annex TEXT NOT NULL,
    check_code TEXT NOT NULL,
    sealed_form BLOB NOT NULL,
    printed_at TEXT NOT NULL,
    PRIMARY KEY (application_id, annex, check_code)
);

-- JSON: the page count, any fault, and the QR codes that were read. NULL until the file is decoded.
ALTER TABLE files ADD COLUMN inspection TEXT;

-- A cache of rendered pages. An empty picture means that the page cannot be drawn.
CREATE TABLE previews (
    file_id BLOB NOT NULL REFERENCES files (id) ON DELETE CASCADE,
    page INTEGER NOT NULL,
    size TEXT NOT NULL,
    sealed_picture BLOB NOT NULL,
    created_at TEXT NOT NULL,
    PRIMARY KEY (file_id, page, size)
);
CREATE INDEX previews_by_age ON previews (created_at);
