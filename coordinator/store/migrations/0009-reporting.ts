import type { MigrationBuilder } from 'node-pg-migrate';

/** Postgres cannot look into JSON that has a NUL, or half of a surrogate pair, anywhere in it. */
const legible = (json: string): string =>
  String.raw`regexp_replace(${json}::text, '(?<!\\)((?:\\\\)*)\\u(?:0000|d[89a-f]..)', '\1\\ufffd', 'g')::json`;

// Others' reports depend on these. A later release may add a view, or a column at the end of one, and no more.
// None may hold a value of an attribute, nor a purpose or a note, which may quote one.
const VIEWS = `
  CREATE SCHEMA reporting;

  CREATE VIEW reporting.entities AS
    SELECT e.id, e.type, min(s.created_at) AS created_at, count(*) AS sources, count(s.site) AS records,
      count(*) FILTER (WHERE s.state = 'gone') AS gone, count(DISTINCT s.site) AS sites
    FROM coordinator.entities e JOIN coordinator.sources s ON s.entity = e.id
    GROUP BY e.id;
  COMMENT ON VIEW reporting.entities IS 'One row for each entity.';

  CREATE VIEW reporting.sources AS
    SELECT s.id, s.entity, s.type, CASE WHEN s.site IS NULL THEN 'description' ELSE 'record' END AS kind,
      s.site, s.dataset, s.record, u.username, s.state, s.created_at, s.read_at
    FROM coordinator.sources s LEFT JOIN coordinator.users u ON u.id = s.author;
  COMMENT ON VIEW reporting.sources IS 'One row for each reference to a record, and for each description.';

  CREATE VIEW reporting.matches AS
    SELECT found.enquiry, found.job, found.job_row, u.username, found.created_at, found.type, found.site,
      result ->> 'dataset' AS dataset, match ->> 'id' AS record, match ->> 'decision' AS decision,
      (match ->> 'probability')::float8 AS probability, (match ->> 'weight')::float8 AS weight,
      result -> 'model' ->> 'name' AS model, (result -> 'model' ->> 'version')::integer AS model_version,
      (match ->> 'withheld')::boolean AS withheld, review.verdict
    FROM (
        SELECT e.id AS enquiry, NULL::uuid AS job, NULL::integer AS job_row, e.owner, e.created_at,
          e.entity AS type, a.site, a.results
        FROM coordinator.answers a JOIN coordinator.enquiries e ON e.id = a.enquiry
        WHERE a.matches + a.possibles > 0
        UNION ALL
        SELECT NULL, j.id, r.number, j.owner, j.created_at, ${legible('j.entity')} ->> 'name', r.site, r.results
        FROM coordinator.job_results r JOIN coordinator.jobs j ON j.id = r.job
        WHERE r.is_matched
      ) AS found
      JOIN coordinator.users u ON u.id = found.owner
      CROSS JOIN json_array_elements(${legible('found.results')}) AS results (result)
      CROSS JOIN json_array_elements(result -> 'matches') AS matches (match)
      LEFT JOIN (SELECT id, verdict FROM coordinator.reviews) AS review ON review.id = (match ->> 'review')::uuid;
  COMMENT ON VIEW reporting.matches IS 'One row for each record that a saved enquiry, or a row of a job, listed.';

  CREATE VIEW reporting.merges AS
    SELECT m.id, m.kind, u.username, m.rule, m.undoes, undo.id AS undone_by, m.created_at
    FROM coordinator.merges m
      JOIN coordinator.users u ON u.id = m.owner
      LEFT JOIN coordinator.merges undo ON undo.undoes = m.id;
  COMMENT ON VIEW reporting.merges IS 'One row for each merge, manual or automatic, and for each split.';

  CREATE VIEW reporting.merge_sources AS SELECT merge, source, holds FROM coordinator.merge_sources;
  COMMENT ON VIEW reporting.merge_sources IS 'One row for each source that a merge or a split names.';

  CREATE VIEW reporting.relations AS
    SELECT r.id, r.type, r.directed, f.entity AS from_entity, t.entity AS to_entity, r.from_source, r.to_source,
      r.site, CASE WHEN r.site IS NULL THEN r.starts END AS starts, CASE WHEN r.site IS NULL THEN r.ends END AS ends,
      u.username, r.created_at
    FROM coordinator.relations r
      JOIN coordinator.sources f ON f.id = r.from_source
      JOIN coordinator.sources t ON t.id = r.to_source
      JOIN coordinator.users u ON u.id = r.owner;
  COMMENT ON VIEW reporting.relations IS 'One row for each relation, recorded by a user or followed at a site.';

  CREATE VIEW reporting.ledger AS
    SELECT l.at, u.username, l.site, l.enquiries, l.incomplete, l.round_trips, l.scans, l.sent, l.received,
      l.message_sent, l.message_received, l.values_disclosed, l.values_of_non_matches, l.answers, l.enquiry_values
    FROM coordinator.ledger l LEFT JOIN coordinator.users u ON u.id = l.owner;
  COMMENT ON VIEW reporting.ledger IS 'One row for each piece of work at a site: what it cost and disclosed.';

  CREATE VIEW reporting.source_counts AS
    SELECT site, dataset, type, count(*) AS records, count(*) FILTER (WHERE state = 'present') AS present,
      count(*) FILTER (WHERE state = 'gone') AS gone, count(*) FILTER (WHERE state = 'expired') AS expired,
      count(DISTINCT entity) AS entities
    FROM coordinator.sources WHERE site IS NOT NULL AND entity IS NOT NULL
    GROUP BY site, dataset, type;
  COMMENT ON VIEW reporting.source_counts IS 'One row for each dataset that has a record in an entity.';

  CREATE VIEW reporting.site_overlap AS
    WITH held AS (
      SELECT DISTINCT entity, type, site FROM coordinator.sources WHERE site IS NOT NULL AND entity IS NOT NULL)
    SELECT one.site, other.site AS other_site, one.type, count(*) AS entities
    FROM held one JOIN held other USING (entity)
    GROUP BY one.site, other.site, one.type;
  COMMENT ON VIEW reporting.site_overlap IS 'One row for each ordered pair of sites that share an entity.';`;

export const up = (pgm: MigrationBuilder): void => pgm.sql(VIEWS);
