CREATE TABLE own_labels ( -- those that the clinic defined
    name TEXT PRIMARY KEY,
    title TEXT NOT NULL UNIQUE COLLATE NOCASE,
    at_most REAL, -- for a number: where positive ends or begins; both are null for yes or no
    at_least REAL
);
CREATE TABLE labels (
    visit_id TEXT NOT NULL REFERENCES visits (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    value REAL NOT NULL, -- yes is 1, and no is 0
    PRIMARY KEY (visit_id, name)
);
CREATE TABLE models (
    id TEXT PRIMARY KEY,
    target TEXT NOT NULL,
    added_at TEXT NOT NULL,
    state TEXT NOT NULL, -- new, active or retired
    recommended INTEGER NOT NULL,
    imported INTEGER NOT NULL,
    file BLOB NOT NULL
);
CREATE UNIQUE INDEX one_active_model ON models (target) WHERE state = 'active';
CREATE TABLE fold_models (
    model_id TEXT NOT NULL REFERENCES models (id) ON DELETE CASCADE,
    fold INTEGER NOT NULL,
    file BLOB NOT NULL,
    PRIMARY KEY (model_id, fold)
);
CREATE TABLE out_of_fold ( -- the visits that a model was trained on
    model_id TEXT NOT NULL REFERENCES models (id) ON DELETE CASCADE,
    visit_id TEXT NOT NULL REFERENCES visits (id) ON DELETE CASCADE,
    probability REAL NOT NULL,
    quantity REAL,
    fingerprint TEXT NOT NULL, -- of the visit's features at that time
    fold INTEGER, -- in fold_models
    PRIMARY KEY (model_id, visit_id)
);
