function words(text: string): readonly string[] {
  return text.trim().split(/\s+/);
}

// The lists of names run roughly from the most common to the least.

export const SURNAMES = words(`
  Smith Johnson Williams Brown Jones Miller Davis Garcia Wilson Martinez Anderson Taylor Rodriguez
  Thomas Moore Jackson Martin Lee Thompson White Hernandez Harris Lopez Clark Lewis Gonzalez Robinson
  Walker Young Hall Allen Wright King Scott Perez Green Hill Baker Adams Nelson Sanchez Nguyen Carter
  Mitchell Roberts Campbell Turner Phillips Parker Evans Torres Edwards Collins Stewart Morris Murphy
  Rivera Cook Rogers Morgan Peterson Cooper Reed Bailey Bell Kelly Howard Ward Cox Kim Richardson Wood
  Watson Brooks Bennett Gray James Hughes Price Myers Long Foster Sanders Ross Patel Powell Sullivan
  Russell Ortiz Jenkins Perry Butler Barnes Fisher Chen O'Brien McDonald Meyer Hansen Hanson Petersen
  Reid Clarke Johnston Schmidt
`);

export const FEMALE_NAMES = words(`
  Mary Patricia Jennifer Linda Elizabeth Barbara Susan Maria Jessica Sarah Karen Margaret Nancy Lisa
  Betty Sandra Ashley Emily Dorothy Donna Michelle Carol Amanda Melissa Deborah Laura Rebecca Sharon
  Helen Amy Anna Angela Ruth Brenda Emma Nicole Pamela Katherine Christine Rachel Janet Catherine
  Heather Diane Julie Olivia Joyce Ann Kelly Christina Joan Lauren Megan Andrea Hannah Martha Teresa
  Sara Julia Marie Jean Alice Grace Debra Anne Jane Kathryn Theresa Diana Sophia
`);

export const MALE_NAMES = words(`
  James John Robert Michael William David Richard Joseph Charles Thomas Christopher Daniel Matthew Mark
  Paul Anthony Donald Steven George Andrew Kenneth Joshua Kevin Brian Edward Ronald Timothy Jason
  Jeffrey Ryan Gary Jacob Eric Nicholas Stephen Jose Larry Frank Scott Justin Benjamin Samuel Raymond
  Patrick Jack Dennis Jerry Aaron Henry Adam Peter Nathan Walter Carl Juan Keith Roger Terry Sean Arthur
  Noah Luis Bryan Alan Carlos Philip Shawn Jon Allen Phillip
`);

export const CITIES = words(`
  Springfield Columbus Portland Jacksonville Richmond Aurora Madison Arlington Dayton Rochester Salem
  Franklin Columbia Lexington Greenville Albany Lancaster Burlington Fairfield Georgetown Clinton
  Bristol Manchester Auburn Newport Kingston Dover Milton Ashland Oxford
`);

export const STREET_NAMES = words(`
  Main Oak Park Second Maple First Third Pine Washington Cedar Elm Fourth Lake Hill Walnut Fifth Church
  Lincoln Sunset Jackson Spring River Highland Ridge Willow Jefferson Mill Sixth Cherry Center Meadow
  Forest Chestnut Franklin Madison Seventh Hickory Lakeview Railroad Valley Adams Dogwood Birch Spruce
  Eighth Market Union Water School Prospect Laurel Locust Hillside Woodland Ninth Broad College Sycamore
  Magnolia Tenth
`);

// The parts of made-up names. A part that is listed twice is drawn twice as often.

export const ONSETS = words(`
  B B Br C C Ch Cl Cr D D F Fr G Gr H H J K K L L M M M N P P Pr R R S S Sch Sh St T Tr V W W Z
`);

export const VOWELS = words(`
  a a a a e e e i i o o o u ai ea ou
`);

export const MIDDLES = words(`
  b ck d f g k l l ld ll lm m mb n n nd nn nt p r r rd rl rn rr rt s ss st t tt v z
`);

export const SURNAME_ENDINGS = words(`
  a ado an ard as el ell en er er ers es ett ey ez ford ham i ick in ing ini is ley man o on ow sen ski
  son ton y
`);

export const FEMALE_ENDINGS = words(`
  a a a ana ela ella ene etta ette ia ie ina ine is y yn
`);

export const MALE_ENDINGS = words(`
  an ard as el en er ick in io is o on us y
`);

export const PLACE_ENDINGS = words(`
  boro brook burg dale field ford ham land mont port ton ton view ville ville wood
`);
