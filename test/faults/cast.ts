// People on whom record linkage goes wrong. An enquiry about someone in the table has their id, in lower case.
import { parse } from 'csv-parse/sync';

const HEADER = 'id,given_name,surname,birth_date,sex,street,city,postcode,phone';

const recordsOf = (rows: string): Record<string, string>[] => parse(`${HEADER}${rows}`, { columns: true });

/** Nine in ten live in one city. */
export const ROWS = recordsOf(`
JOHN,John,Smith,1971-03-14,M,18 Alder Road,Fernbury,30417,404-217-8853
MARIA,Maria,Okafor,1988-11-23,F,240 Quarry Lane,Fernbury,30455,470-903-1264
PETER,Peter,Lindqvist,1959-07-19,M,7 Harbour Street,Fernbury,31902,678-445-7031
TOM,Thomas,Harper,1994-12-31,M,903 Millbrook Avenue,Fernbury,32788,229-660-4918
BEN,Benjamin,Harper,1994-12-31,M,903 Millbrook Avenue,Fernbury,32788,229-660-4918
NULL-1,Christopher,Null,1966-05-27,M,51 Tanner Court,Fernbury,33164,762-381-5507
NA-1,Hyejin,Na,1983-09-16,F,1166 Orchard Drive,Fernbury,34529,912-574-2690
ZOE,Zoë,O'Brien-Núñez,1977-01-28,F,82 Juniper Way,Fernbury,35046,706-128-3345
OLGA,Ольга,Иванова,1990-04-08,F,375 Beacon Street,Fernbury,36871,478-732-9082
GRETA,Greta,Voss,1952-02-31,F,29 Lantern Road,Dunford,58233,701-856-6179`);

export const ENQUIRIES = recordsOf(`
john,Jon,Smith,1971-03-14,M,18 Alder Rd,Fernbury,30417,
twin of maria,Grace,Okafor,1988-11-23,F,240 Quarry Lane,Fernbury,30455,470-903-1264
wife of peter,Anna,Lindqvist,1961-10-02,F,7 Harbour Street,Fernbury,31902,678-445-7031
tom,Thomas,Harper,1994-12-31,M,903 Millbrook Avenue,Fernbury,32788,229-660-4918
null-1,Christopher,Null,1966-05-27,M,,Fernbury,,
null-1 unnamed,Christopher,NULL,1966-05-27,M,,Fernbury,,
na-1,Hyejin,Na,1983-09-16,F,,Fernbury,,
na-1 unnamed,Hyejin,NA,1983-09-16,F,,Fernbury,,
zoe,ZOE,OBRIEN NUNEZ,1977-01-28,F,,Fernbury,,
olga,ОЛЬГА,ИВАНОВА,1990-08-04,F,,Fernbury,,
greta,Greta,Voss,1952-02-29,F,29 Lantern Road,Dunford,58233,701-856-6179`);
