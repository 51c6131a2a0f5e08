-- One organisation's database: a table of made-up people, and a role for its agent. The server runs this once.
\set ON_ERROR_STOP on
\getenv password POSTGRES_PASSWORD

CREATE TABLE people (
  id integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
  given_name text,
  surname text,
  birth_date date,
  postcode text
);

-- Letters and numbers are cut from a hash, so that each organisation has different people.
INSERT INTO people (given_name, surname, birth_date, postcode)
SELECT
  initcap(translate(substr(hash, 1, 3), '0123456789abcdef', 'bdfghklmnprstvwz') || 'a'),
  initcap(translate(substr(hash, 4, 4), '0123456789abcdef', 'bdfghklmnprstvwz') || 'son'),
  date '1940-01-01' + ('x' || substr(hash, 8, 6))::bit(24)::integer % 24000,
  10000 + ('x' || substr(hash, 14, 6))::bit(24)::integer % 90000
FROM generate_series(1, 10000) AS number, md5(current_database() || number) AS hash;

-- Two of the three know this person, and spell her name differently.
INSERT INTO people (given_name, surname, birth_date, postcode)
SELECT given_name, 'Lee', '1980-02-01', '55057'
FROM (VALUES ('hospital', 'Ann'), ('council', 'Anne')) AS known (organisation, given_name)
WHERE organisation = current_database();

CREATE ROLE matchtree LOGIN PASSWORD :'password';
CREATE SCHEMA matchtree AUTHORIZATION matchtree;
GRANT SELECT, TRIGGER ON people TO matchtree;

-- The password is now the agent's alone. The superuser can still log in inside the container.
ALTER ROLE CURRENT_USER PASSWORD NULL;
