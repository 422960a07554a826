-- Views for the lab's own factors and responses. A view keeps its columns and their order; new ones come last.

DROP VIEW specimens;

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
  json_extract(data, '$.responses') AS responses
FROM history CROSS JOIN results USING (revision_id) WHERE list = 'specimens';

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
