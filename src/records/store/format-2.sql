-- Format 2: what happens to a study besides its revisions, and the deliveries of its reports.
-- Its views are in format-2-views.sql. Nothing that format 1 holds is changed.

-- Sealed in the chain. `study` is the key that the study's revisions are stored under, and `last_revision` the number of
-- its newest one at the time: a retirement or a reinstatement ends with the next revision.
CREATE TABLE events (
  id INTEGER PRIMARY KEY,
  kind TEXT NOT NULL,
  study TEXT NOT NULL,
  revision_id INTEGER NOT NULL REFERENCES revisions,
  last_revision INTEGER NOT NULL,
  name TEXT,
  report_file TEXT,
  decided_by TEXT,
  reason TEXT,
  created_at TEXT NOT NULL,
  created_on TEXT NOT NULL,
  created_by TEXT NOT NULL,
  version TEXT NOT NULL
);

-- A log of `on_report`. It is not sealed: it says nothing about any result.
CREATE TABLE delivery_log (
  id INTEGER PRIMARY KEY,
  revision_id INTEGER NOT NULL REFERENCES revisions,
  state TEXT NOT NULL,
  outcome TEXT NOT NULL,
  at TEXT NOT NULL,
  detail TEXT
);

CREATE INDEX events_by_study ON events (study, kind);
CREATE INDEX events_by_name ON events (name);
CREATE INDEX delivery_log_by_report ON delivery_log (revision_id, state);

CREATE INDEX revisions_by_pdf ON revisions (pdf_sha256);
CREATE INDEX revisions_by_report_file ON revisions (report_file);
CREATE INDEX approvals_by_pdf ON approvals (pdf_sha256);
CREATE INDEX revision_files_by_hash ON revision_files (sha256);

CREATE TRIGGER events_no_update BEFORE UPDATE ON events BEGIN SELECT RAISE(ABORT, 'append-only'); END;
CREATE TRIGGER events_no_delete BEFORE DELETE ON events BEGIN SELECT RAISE(ABORT, 'append-only'); END;
CREATE TRIGGER delivery_log_no_update BEFORE UPDATE ON delivery_log BEGIN SELECT RAISE(ABORT, 'append-only'); END;
CREATE TRIGGER delivery_log_no_delete BEFORE DELETE ON delivery_log BEGIN SELECT RAISE(ABORT, 'append-only'); END;

DROP VIEW studies;
DROP VIEW history;
DROP VIEW specimens;
DROP VIEW runs;
DROP VIEW anova;
