-- Every piece of every search key, so that a search reads its matches and not all patients.
-- FTS5's trigrams would not find the one or two characters of a Chinese name.
CREATE TABLE search_pieces (
    piece TEXT NOT NULL,
    search_key TEXT NOT NULL,
    PRIMARY KEY (piece, search_key)
) WITHOUT ROWID;
CREATE TABLE search_positions (position INTEGER PRIMARY KEY);
WITH RECURSIVE counting (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM counting WHERE n < 1000)
INSERT INTO search_positions SELECT n FROM counting;
CREATE VIEW pieces_of_patients AS
SELECT substr(search_key, position, 6) AS piece, search_key, id
FROM patients CROSS JOIN search_positions ON position <= length(search_key);
INSERT OR IGNORE INTO search_pieces SELECT piece, search_key FROM pieces_of_patients;

CREATE TRIGGER search_after_insert AFTER INSERT ON patients BEGIN
    INSERT INTO search_pieces SELECT piece, search_key FROM pieces_of_patients WHERE id = new.id
    ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER search_after_update AFTER UPDATE OF search_key ON patients BEGIN
    DELETE FROM search_pieces WHERE search_key = old.search_key
    AND piece IN (SELECT substr(old.search_key, position, 6) FROM search_positions)
    AND NOT EXISTS (SELECT 1 FROM patients WHERE search_key = old.search_key);
    INSERT INTO search_pieces SELECT piece, search_key FROM pieces_of_patients WHERE id = new.id
    ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER search_after_delete AFTER DELETE ON patients BEGIN
    DELETE FROM search_pieces WHERE search_key = old.search_key
    AND piece IN (SELECT substr(old.search_key, position, 6) FROM search_positions)
    AND NOT EXISTS (SELECT 1 FROM patients WHERE search_key = old.search_key);
END;
