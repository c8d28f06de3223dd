CREATE TABLE patients (
    id TEXT PRIMARY KEY,
    code TEXT NOT NULL UNIQUE COLLATE NOCASE,
    name TEXT NOT NULL,
    birth_date TEXT,
    sex TEXT,
    notes TEXT NOT NULL,
    search_key TEXT NOT NULL
);
CREATE INDEX patients_by_name ON patients (search_key);
CREATE TABLE visits (
    id TEXT PRIMARY KEY,
    patient_id TEXT NOT NULL REFERENCES patients (id),
    started_at TEXT NOT NULL
);
CREATE INDEX visits_by_patient ON visits (patient_id);
CREATE TABLE attempts (
    id TEXT PRIMARY KEY,
    visit_id TEXT NOT NULL REFERENCES visits (id),
    task TEXT NOT NULL,
    saved_at TEXT NOT NULL,
    skip_reason TEXT,
    precedence INTEGER NOT NULL
);
CREATE INDEX attempts_by_visit ON attempts (visit_id, precedence);
