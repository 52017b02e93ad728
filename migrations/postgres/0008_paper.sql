-- A slot holds several files, in order.
ALTER TABLE attachments ADD COLUMN position BIGINT NOT NULL DEFAULT 0;
ALTER TABLE attachments DROP CONSTRAINT attachments_pkey;
ALTER TABLE attachments ADD PRIMARY KEY (application_id, annex, revision, slot, position);

-- Submitting used to take the sealed scan off the draft. Such a draft borrows that revision's until its scans change.
ALTER TABLE drafts ADD COLUMN scan_revision BIGINT;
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
    application_id UUID NOT NULL REFERENCES applications (id),
    annex TEXT NOT NULL,
    check_code TEXT NOT NULL,
    sealed_form BYTEA NOT NULL,
    printed_at TIMESTAMPTZ NOT NULL,
    PRIMARY KEY (application_id, annex, check_code)
);

-- JSON: the page count, any fault, and the QR codes that were read. NULL until the file is decoded.
ALTER TABLE files ADD COLUMN inspection TEXT;

-- A cache of rendered pages. An empty picture means that the page cannot be drawn.
CREATE TABLE previews (
    file_id UUID NOT NULL REFERENCES files (id) ON DELETE CASCADE,
    page BIGINT NOT NULL,
    size TEXT NOT NULL,
    sealed_picture BYTEA NOT NULL,
    created_at TIMESTAMPTZ NOT NULL,
    PRIMARY KEY (file_id, page, size)
);
CREATE INDEX previews_by_age ON previews (created_at);
