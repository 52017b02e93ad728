-- For auditors' searches. Neither lists the three events of a single sign-on, so that it pays for neither.
CREATE INDEX audit_failures ON audit_events (position) WHERE NOT succeeded;
CREATE INDEX audit_events_by_kind ON audit_events (event, position)
    WHERE event NOT IN ('issue_code', 'issue_token', 'read_account');
