-- Format 1. A released format's file never changes; a later format is a further file. docs/database.md explains it.

CREATE TABLE files (
  sha256 TEXT PRIMARY KEY,
  size INTEGER NOT NULL
) WITHOUT ROWID;

CREATE TABLE file_chunks (
  sha256 TEXT NOT NULL REFERENCES files,
  position INTEGER NOT NULL,
  data BLOB NOT NULL,
  PRIMARY KEY (sha256, position)
);

CREATE TABLE revisions (
  id INTEGER PRIMARY KEY,
  study TEXT NOT NULL,
  number INTEGER NOT NULL,
  created_at TEXT NOT NULL,
  created_on TEXT NOT NULL,
  created_by TEXT NOT NULL,
  version TEXT NOT NULL,
  status TEXT NOT NULL,
  title TEXT,
  tested_on TEXT,
  materials TEXT,
  setbacks TEXT NOT NULL,
  report_file TEXT NOT NULL,
  content_sha256 TEXT NOT NULL,
  settings_sha256 TEXT NOT NULL REFERENCES files,
  pdf_sha256 TEXT NOT NULL REFERENCES files,
  UNIQUE (study, number)
);

CREATE TABLE revision_files (
  revision_id INTEGER NOT NULL REFERENCES revisions,
  role TEXT NOT NULL,
  path TEXT NOT NULL,
  sha256 TEXT REFERENCES files,
  size INTEGER NOT NULL,
  PRIMARY KEY (revision_id, role, path)
) WITHOUT ROWID;

CREATE TABLE revision_terms (
  revision_id INTEGER NOT NULL REFERENCES revisions,
  kind TEXT NOT NULL,
  term TEXT NOT NULL,
  PRIMARY KEY (revision_id, kind, term)
) WITHOUT ROWID;

CREATE TABLE results (
  revision_id INTEGER NOT NULL REFERENCES revisions,
  list TEXT NOT NULL,
  position INTEGER NOT NULL,
  data TEXT NOT NULL,
  PRIMARY KEY (revision_id, list, position)
) WITHOUT ROWID;

CREATE TABLE approvals (
  id INTEGER PRIMARY KEY,
  revision_id INTEGER NOT NULL UNIQUE REFERENCES revisions,
  approved_by TEXT NOT NULL,
  approved_at TEXT NOT NULL,
  approved_on TEXT NOT NULL,
  created_by TEXT NOT NULL,
  version TEXT NOT NULL,
  pdf_sha256 TEXT NOT NULL REFERENCES files
);

CREATE TABLE chain (
  position INTEGER PRIMARY KEY,
  record TEXT NOT NULL,
  hash TEXT NOT NULL
);

CREATE TRIGGER files_no_update BEFORE UPDATE ON files BEGIN SELECT RAISE(ABORT, 'append-only'); END;
CREATE TRIGGER files_no_delete BEFORE DELETE ON files BEGIN SELECT RAISE(ABORT, 'append-only'); END;
CREATE TRIGGER file_chunks_no_update BEFORE UPDATE ON file_chunks BEGIN SELECT RAISE(ABORT, 'append-only'); END;
CREATE TRIGGER file_chunks_no_delete BEFORE DELETE ON file_chunks BEGIN SELECT RAISE(ABORT, 'append-only'); END;
CREATE TRIGGER revisions_no_update BEFORE UPDATE ON revisions BEGIN SELECT RAISE(ABORT, 'append-only'); END;
CREATE TRIGGER revisions_no_delete BEFORE DELETE ON revisions BEGIN SELECT RAISE(ABORT, 'append-only'); END;
CREATE TRIGGER revision_files_no_update BEFORE UPDATE ON revision_files BEGIN SELECT RAISE(ABORT, 'append-only'); END;
CREATE TRIGGER revision_files_no_delete BEFORE DELETE ON revision_files BEGIN SELECT RAISE(ABORT, 'append-only'); END;
CREATE TRIGGER revision_terms_no_update BEFORE UPDATE ON revision_terms BEGIN SELECT RAISE(ABORT, 'append-only'); END;
CREATE TRIGGER revision_terms_no_delete BEFORE DELETE ON revision_terms BEGIN SELECT RAISE(ABORT, 'append-only'); END;
CREATE TRIGGER results_no_update BEFORE UPDATE ON results BEGIN SELECT RAISE(ABORT, 'append-only'); END;
CREATE TRIGGER results_no_delete BEFORE DELETE ON results BEGIN SELECT RAISE(ABORT, 'append-only'); END;
CREATE TRIGGER approvals_no_update BEFORE UPDATE ON approvals BEGIN SELECT RAISE(ABORT, 'append-only'); END;
CREATE TRIGGER approvals_no_delete BEFORE DELETE ON approvals BEGIN SELECT RAISE(ABORT, 'append-only'); END;
CREATE TRIGGER chain_no_update BEFORE UPDATE ON chain BEGIN SELECT RAISE(ABORT, 'append-only'); END;
CREATE TRIGGER chain_no_delete BEFORE DELETE ON chain BEGIN SELECT RAISE(ABORT, 'append-only'); END;

CREATE VIEW history AS
SELECT r.id AS revision_id, r.study, r.number AS revision,
  r.number = (SELECT max(number) FROM revisions WHERE study = r.study) AS is_latest,
  r.status, r.title, r.materials, r.tested_on, r.created_at, r.created_by, r.version, a.approved_by, a.approved_at,
  r.content_sha256, coalesce(a.pdf_sha256, r.pdf_sha256) AS pdf_sha256
FROM revisions r LEFT JOIN approvals a ON a.revision_id = r.id;

CREATE VIEW studies AS SELECT * FROM history WHERE is_latest;

CREATE VIEW specimens AS
SELECT study, revision, is_latest,
  json_extract(data, '$.id') AS id,
  json_extract(data, '$.body') AS body,
  json_extract(data, '$.group') AS group_name,
  json_extract(data, '$.material') AS material,
  json_extract(data, '$.counterface') AS counterface,
  json_extract(data, '$.lubricant') AS lubricant,
  json_extract(data, '$.load_n') AS load_n,
  json_extract(data, '$.speed_rpm') AS speed_rpm,
  json_extract(data, '$.speed_m_per_s') AS speed_m_per_s,
  json_extract(data, '$.temperature_c') AS temperature_c,
  json_extract(data, '$.distance_m') AS distance_m,
  json_extract(data, '$.mass_before_g') AS mass_before_g,
  json_extract(data, '$.mass_after_g') AS mass_after_g,
  json_extract(data, '$.mass_loss_mg') AS mass_loss_mg,
  json_extract(data, '$.volume_mm3') AS volume_mm3,
  json_extract(data, '$.volume_method') AS volume_method,
  json_extract(data, '$.volume_uncertainty_mm3') AS volume_uncertainty_mm3,
  json_extract(data, '$.specific_wear_rate_mm3_per_nm') AS specific_wear_rate_mm3_per_nm,
  json_extract(data, '$.archard_k') AS archard_k,
  json_extract(data, '$.friction_steady') AS friction_steady,
  json_extract(data, '$.value') AS value,
  json_extract(data, '$.suspect') AS suspect,
  json_extract(data, '$.excluded') AS excluded
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'specimens';

CREATE VIEW runs AS
SELECT study, revision, is_latest,
  json_extract(data, '$.id') AS id,
  json_extract(data, '$.source') AS source,
  json_extract(data, '$.specimen') AS specimen,
  json_extract(data, '$.samples') AS samples,
  json_extract(data, '$.duration_s') AS duration_s,
  json_extract(data, '$.distance_m') AS distance_m,
  json_extract(data, '$.speed_rpm') AS speed_rpm,
  json_extract(data, '$.speed_m_per_s') AS speed_m_per_s,
  json_extract(data, '$.load_n') AS load_n,
  json_extract(data, '$.friction_mean') AS friction_mean,
  json_extract(data, '$.friction_steady') AS friction_steady,
  json_extract(data, '$.running_in_s') AS running_in_s,
  json_extract(data, '$.excluded') AS excluded
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'runs';

CREATE VIEW group_means AS
SELECT study, revision, is_latest,
  json_extract(data, '$.response') AS response,
  json_extract(data, '$.body') AS body,
  json_extract(data, '$.at') AS at,
  json_extract(data, '$.n') AS n,
  json_extract(data, '$.mean') AS mean,
  json_extract(data, '$.sd') AS sd,
  json_extract(data, '$.ci_half_width') AS ci_half_width
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'groups';

CREATE VIEW t_tests AS
SELECT study, revision, is_latest,
  json_extract(data, '$.response') AS response,
  json_extract(data, '$.body') AS body,
  json_extract(data, '$.factor') AS factor,
  json_extract(data, '$.a') AS a,
  json_extract(data, '$.b') AS b,
  json_extract(data, '$.at') AS at,
  json_extract(data, '$.method') AS method,
  json_extract(data, '$.t') AS t,
  json_extract(data, '$.df') AS df,
  json_extract(data, '$.p') AS p,
  json_extract(data, '$.p_holm') AS p_holm,
  json_extract(data, '$.difference') AS difference,
  json_extract(data, '$.ci_half_width') AS ci_half_width,
  json_extract(data, '$.hedges_g') AS hedges_g,
  json_extract(data, '$.significant') AS significant,
  json_extract(data, '$.decides') AS decides
FROM history CROSS JOIN results USING (revision_id) WHERE list = 't_tests';

CREATE VIEW anova AS
SELECT study, revision, is_latest,
  json_extract(data, '$.response') AS response,
  json_extract(data, '$.body') AS body,
  json_extract(data, '$.term') AS term,
  json_extract(data, '$.f') AS f,
  json_extract(data, '$.df') AS df,
  json_extract(data, '$.residual_df') AS residual_df,
  json_extract(data, '$.p') AS p,
  json_extract(data, '$.partial_eta_squared') AS partial_eta_squared
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'anova';

CREATE VIEW comparisons AS
SELECT study, revision, is_latest,
  json_extract(data, '$.model') AS model,
  json_extract(data, '$.reference') AS reference,
  json_extract(data, '$.unit') AS unit,
  json_extract(data, '$.rank') AS rank,
  json_extract(data, '$.n') AS n,
  json_extract(data, '$.mse') AS mse,
  json_extract(data, '$.rmse') AS rmse,
  json_extract(data, '$.mae') AS mae,
  json_extract(data, '$.bias') AS bias,
  json_extract(data, '$.mape_percent') AS mape_percent,
  json_extract(data, '$.r_squared') AS r_squared
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'comparisons';

CREATE VIEW gear_wear AS
SELECT study, revision, is_latest,
  json_extract(data, '$.id') AS id,
  json_extract(data, '$.archard_1_um_per_h') AS archard_1_um_per_h,
  json_extract(data, '$.archard_2_um_per_h') AS archard_2_um_per_h,
  json_extract(data, '$.kragelsky_1_um_per_h') AS kragelsky_1_um_per_h,
  json_extract(data, '$.kragelsky_2_um_per_h') AS kragelsky_2_um_per_h,
  json_extract(data, '$.archard_hours') AS archard_hours,
  json_extract(data, '$.kragelsky_hours') AS kragelsky_hours
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'gear_wear';

CREATE VIEW gear_life AS
SELECT study, revision, is_latest,
  json_extract(data, '$.id') AS id,
  json_extract(data, '$.tangential_load_n') AS tangential_load_n,
  json_extract(data, '$.geometry_factor') AS geometry_factor,
  json_extract(data, '$.contact_stress_mpa') AS contact_stress_mpa,
  json_extract(data, '$.safety_factor') AS safety_factor,
  json_extract(data, '$.life_cycles') AS life_cycles,
  json_extract(data, '$.life_hours') AS life_hours,
  json_extract(data, '$.life_years') AS life_years,
  json_extract(data, '$.meets_design_life') AS meets_design_life,
  json_extract(data, '$.max_power_kw') AS max_power_kw
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'gear_life';

CREATE VIEW claims AS
SELECT study, revision, is_latest,
  json_extract(data, '$.quantity') AS quantity,
  json_extract(data, '$.subject') AS subject,
  json_extract(data, '$.published') AS published,
  json_extract(data, '$.computed') AS computed,
  json_extract(data, '$.agrees') AS agrees,
  json_extract(data, '$.slip') AS slip,
  json_extract(data, '$.source') AS source,
  json_extract(data, '$.location') AS location
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'claims';

CREATE VIEW findings AS
SELECT study, revision, is_latest,
  json_extract(data, '$.code') AS code,
  json_extract(data, '$.severity') AS severity,
  json_extract(data, '$.source') AS source,
  json_extract(data, '$.location') AS location,
  json_extract(data, '$.specimen') AS specimen,
  json_extract(data, '$.message') AS message,
  json_extract(data, '$.hint') AS hint
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'findings';

CREATE VIEW inputs AS
SELECT study, revision, is_latest,
  json_extract(data, '$.of') AS subject,
  json_extract(data, '$.quantity') AS quantity,
  json_extract(data, '$.value') AS value,
  json_extract(data, '$.unit') AS unit,
  json_extract(data, '$.source') AS source,
  json_extract(data, '$.location') AS location
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'inputs';

CREATE VIEW sources AS
SELECT study, revision, is_latest,
  json_extract(data, '$.path') AS path,
  json_extract(data, '$.sha256') AS sha256,
  json_extract(data, '$.size') AS size,
  json_extract(data, '$.kind') AS kind,
  json_extract(data, '$.format') AS format
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'sources';
