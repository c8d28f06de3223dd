CREATE TABLE visit_notes (
    visit_id TEXT PRIMARY KEY REFERENCES visits (id) ON DELETE CASCADE,
    for_report TEXT NOT NULL,
    for_patient TEXT NOT NULL
);
CREATE TABLE signed_reports (
    id INTEGER PRIMARY KEY,
    visit_id TEXT NOT NULL REFERENCES visits (id) ON DELETE CASCADE,
    signed_by TEXT NOT NULL,
    signed_at TEXT NOT NULL,
    language TEXT NOT NULL,
    paper TEXT NOT NULL,
    visit_digest TEXT NOT NULL, -- of all that was entered for the visit, to tell a later change
    pdf BLOB NOT NULL
);
CREATE INDEX signed_reports_by_visit ON signed_reports (visit_id);
CREATE TRIGGER signed_reports_stay BEFORE UPDATE OF signed_by, signed_at, pdf ON signed_reports
BEGIN
    SELECT raise(ABORT, 'a signed report cannot be changed');
END;
