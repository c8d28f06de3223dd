BEGIN TRANSACTION;
CREATE TABLE attempts (
        id TEXT PRIMARY KEY,
        visit_id TEXT NOT NULL REFERENCES visits (id),
        task TEXT NOT NULL,
        saved_at TEXT NOT NULL,
        skip_reason TEXT,
        precedence INTEGER NOT NULL
    );
INSERT INTO "attempts" VALUES('c9fafa941dc04ce3936a495b76f0922c','b31aca0955a84b5f9137f5b1e44d2304','natural-walk','2026-12-21T16:06:34+00:00',NULL,1);
INSERT INTO "attempts" VALUES('8f883832dcbd4f8d87e8a278b28d102e','b31aca0955a84b5f9137f5b1e44d2304','tug','2026-12-21T16:06:34+00:00','Declined',2);
CREATE TABLE patients (
        id TEXT PRIMARY KEY,
        code TEXT NOT NULL UNIQUE COLLATE NOCASE,
        name TEXT NOT NULL,
        birth_date TEXT,
        sex TEXT,
        notes TEXT NOT NULL,
        search_key TEXT NOT NULL
    );
INSERT INTO "patients" VALUES('a0cbb0afb1f249ed90352a1abca9f0e5','V1','Simulated V1','1945-06-07','male','Not a real person.','simulated v1 v1');
CREATE TABLE visits (
        id TEXT PRIMARY KEY,
        patient_id TEXT NOT NULL REFERENCES patients (id),
        started_at TEXT NOT NULL
    );
INSERT INTO "visits" VALUES('b31aca0955a84b5f9137f5b1e44d2304','a0cbb0afb1f249ed90352a1abca9f0e5','2026-01-02T10:00:00+01:00');
CREATE INDEX patients_by_name ON patients (search_key);
CREATE INDEX visits_by_patient ON visits (patient_id);
CREATE INDEX attempts_by_visit ON attempts (visit_id, precedence);
COMMIT;
PRAGMA user_version = 1;
