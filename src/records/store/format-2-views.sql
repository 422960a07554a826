-- The views of format 2. A view keeps its columns and their order; new ones come last.

-- What the events make of each revision. This one serves wearlab itself, and may change.
CREATE VIEW standings AS
SELECT r.id AS revision_id,
  coalesce(named.name, r.study) AS name,
  coalesce(named.report_file, r.report_file) AS report_file,
  coalesce(reinstated.revision_id = r.id, r.number = (SELECT max(number) FROM revisions WHERE study = r.study)) AS is_current,
  reinstated.revision_id = r.id AS is_reinstated,
  retired.id AS retirement_id,
  (SELECT max(id) FROM events WHERE study = r.study AND kind = 'withdrawn' AND revision_id = r.id) AS withdrawal_id
FROM revisions r
LEFT JOIN events named ON named.id = (SELECT max(id) FROM events WHERE study = r.study AND kind = 'named')
LEFT JOIN events reinstated ON reinstated.id = (
  SELECT max(id) FROM events WHERE study = r.study AND kind = 'reinstated'
    AND last_revision = (SELECT max(number) FROM revisions WHERE study = r.study))
LEFT JOIN events retired ON retired.id = (
  SELECT min(id) FROM events WHERE study = r.study AND kind = 'retired' AND last_revision >= r.number);

CREATE VIEW history AS
SELECT r.id AS revision_id, s.name AS study, r.number AS revision,
  s.is_current AND s.retirement_id IS NULL AS is_latest,
  r.status, r.title, r.materials, r.tested_on, r.created_at, r.created_by, r.version, a.approved_by, a.approved_at,
  r.content_sha256, coalesce(a.pdf_sha256, r.pdf_sha256) AS pdf_sha256,
  CASE
    WHEN s.retirement_id IS NOT NULL THEN 'retired'
    WHEN s.withdrawal_id IS NOT NULL THEN 'withdrawn'
    WHEN a.id IS NOT NULL THEN 'issued'
    ELSE 'draft'
  END AS state,
  w.decided_by AS withdrawn_by, w.created_at AS withdrawn_at, w.reason AS withdrawn_because
FROM revisions r
JOIN standings s ON s.revision_id = r.id
LEFT JOIN approvals a ON a.revision_id = r.id
LEFT JOIN events w ON w.id = coalesce(s.withdrawal_id, s.retirement_id);

CREATE VIEW studies AS SELECT * FROM history WHERE is_latest;

CREATE VIEW deliveries AS
SELECT study, revision, is_latest, delivery_log.state, outcome, at, detail
FROM delivery_log JOIN history USING (revision_id);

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
  json_extract(data, '$.excluded') AS excluded,
  json_extract(data, '$.time_s') AS time_s,
  json_extract(data, '$.cycles') AS cycles,
  json_extract(data, '$.frequency_hz') AS frequency_hz,
  json_extract(data, '$.stroke_mm') AS stroke_mm,
  json_extract(data, '$.scar_mm') AS scar_mm,
  json_extract(data, '$.wear_depth_um') AS wear_depth_um,
  json_extract(data, '$.factors') AS factors,
  json_extract(data, '$.covariates') AS covariates,
  json_extract(data, '$.responses') AS responses,
  json_extract(data, '$.wear_index_mg_per_1000_cycles') AS wear_index_mg_per_1000_cycles,
  json_extract(data, '$.erosion_mm3_per_g') AS erosion_mm3_per_g,
  json_extract(data, '$.section_um2') AS section_um2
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
  json_extract(data, '$.excluded') AS excluded,
  json_extract(data, '$.sliding_samples') AS sliding_samples,
  json_extract(data, '$.stroke_mm') AS stroke_mm,
  json_extract(data, '$.frequency_hz') AS frequency_hz,
  json_extract(data, '$.cycles') AS cycles,
  json_extract(data, '$.friction_mid_stroke') AS friction_mid_stroke,
  json_extract(data, '$.wear_depth_um') AS wear_depth_um
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'runs';

CREATE VIEW steps AS
SELECT study, revision, is_latest,
  json_extract(data, '$.run') AS run,
  json_extract(data, '$.step') AS step,
  json_extract(data, '$.samples') AS samples,
  json_extract(data, '$.sliding_samples') AS sliding_samples,
  json_extract(data, '$.duration_s') AS duration_s,
  json_extract(data, '$.load_n') AS load_n,
  json_extract(data, '$.speed_rpm') AS speed_rpm,
  json_extract(data, '$.speed_m_per_s') AS speed_m_per_s,
  json_extract(data, '$.frequency_hz') AS frequency_hz,
  json_extract(data, '$.friction_mean') AS friction_mean,
  json_extract(data, '$.friction_steady') AS friction_steady
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'steps';

CREATE VIEW profiles AS
SELECT study, revision, is_latest,
  json_extract(data, '$.source') AS source,
  json_extract(data, '$.name') AS name,
  json_extract(data, '$.specimen') AS specimen,
  json_extract(data, '$.points') AS points,
  json_extract(data, '$.length_um') AS length_um,
  json_extract(data, '$.depth_um') AS depth_um,
  json_extract(data, '$.width_um') AS width_um,
  json_extract(data, '$.groove_area_um2') AS groove_area_um2,
  json_extract(data, '$.pile_up_area_um2') AS pile_up_area_um2,
  json_extract(data, '$.roughness_um') AS roughness_um
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'profiles';

CREATE VIEW variables AS
SELECT study, revision, is_latest,
  json_extract(data, '$.key') AS key,
  json_extract(data, '$.role') AS role,
  json_extract(data, '$.name') AS name,
  json_extract(data, '$.unit') AS unit
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'variables';

-- One row for each of a specimen's own factors, covariates and responses.
CREATE VIEW specimen_values AS
SELECT study, revision, is_latest,
  json_extract(data, '$.id') AS id,
  json_extract(data, '$.body') AS body,
  roles.role, own.key, own.value
FROM history CROSS JOIN results USING (revision_id)
  CROSS JOIN (SELECT 'factor' AS role UNION ALL SELECT 'covariate' UNION ALL SELECT 'response') AS roles
  CROSS JOIN json_each(data, '$.' || roles.role || 's') AS own
WHERE list = 'specimens';

CREATE VIEW anova AS
SELECT study, revision, is_latest,
  json_extract(data, '$.response') AS response,
  json_extract(data, '$.body') AS body,
  json_extract(data, '$.term') AS term,
  json_extract(data, '$.f') AS f,
  json_extract(data, '$.df') AS df,
  json_extract(data, '$.residual_df') AS residual_df,
  json_extract(data, '$.p') AS p,
  json_extract(data, '$.partial_eta_squared') AS partial_eta_squared,
  json_extract(data, '$.sum_of_squares') AS sum_of_squares,
  json_extract(data, '$.contribution_percent') AS contribution_percent
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'anova';

CREATE VIEW fits AS
SELECT study, revision, is_latest,
  json_extract(data, '$.response') AS response,
  json_extract(data, '$.body') AS body,
  json_extract(data, '$.model') AS model,
  json_extract(data, '$.n') AS n,
  json_extract(data, '$.r_squared') AS r_squared,
  json_extract(data, '$.residual_df') AS residual_df,
  json_extract(data, '$.residual_sd') AS residual_sd,
  json_extract(data, '$.lack_of_fit_p') AS lack_of_fit_p,
  json_extract(data, '$.best.at') AS best_at,
  json_extract(data, '$.best.predicted') AS best_predicted,
  json_extract(data, '$.best.ci_half_width') AS best_ci_half_width
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'fits';

CREATE VIEW effects AS
SELECT study, revision, is_latest,
  json_extract(data, '$.response') AS response,
  json_extract(data, '$.body') AS body,
  json_extract(data, '$.factor') AS factor,
  json_extract(data, '$.contribution_percent') AS contribution_percent,
  json_extract(data, '$.delta') AS delta,
  json_extract(data, '$.rank') AS rank,
  json_extract(data, '$.sn_delta') AS sn_delta,
  json_extract(data, '$.sn_rank') AS sn_rank
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'effects';

CREATE VIEW level_means AS
SELECT study, revision, is_latest,
  json_extract(data, '$.response') AS response,
  json_extract(data, '$.body') AS body,
  json_extract(data, '$.factor') AS factor,
  json_extract(data, '$.level') AS level,
  json_extract(data, '$.n') AS n,
  json_extract(data, '$.mean') AS mean,
  json_extract(data, '$.adjusted_mean') AS adjusted_mean,
  json_extract(data, '$.sn_db') AS sn_db
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'level_means';

CREATE VIEW coefficients AS
SELECT study, revision, is_latest,
  json_extract(data, '$.response') AS response,
  json_extract(data, '$.body') AS body,
  json_extract(data, '$.term') AS term,
  json_extract(data, '$.estimate') AS estimate,
  json_extract(data, '$.standard_error') AS standard_error,
  json_extract(data, '$.p') AS p
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'coefficients';

CREATE VIEW differences AS
SELECT study, revision, is_latest,
  json_extract(data, '$.response') AS response,
  json_extract(data, '$.body') AS body,
  json_extract(data, '$.factor') AS factor,
  json_extract(data, '$.a') AS a,
  json_extract(data, '$.b') AS b,
  json_extract(data, '$.mean_a') AS mean_a,
  json_extract(data, '$.mean_b') AS mean_b,
  json_extract(data, '$.difference') AS difference,
  json_extract(data, '$.ci_half_width') AS ci_half_width,
  json_extract(data, '$.ratio_low') AS ratio_low,
  json_extract(data, '$.ratio_high') AS ratio_high,
  json_extract(data, '$.p') AS p,
  json_extract(data, '$.p_holm') AS p_holm,
  json_extract(data, '$.significant') AS significant
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'differences';
