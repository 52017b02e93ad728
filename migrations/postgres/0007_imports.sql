-- An import by command has no member of staff behind it, and nobody collected an imported secret.
ALTER TABLE timeline ALTER COLUMN staff_id DROP NOT NULL;
ALTER TABLE client_secrets ALTER COLUMN collected_by DROP NOT NULL;
