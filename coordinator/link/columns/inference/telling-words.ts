// Words that show what a column holds. They need only be common: a column is judged by its share of them.

function setOf(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

export const STREET_WORDS = setOf(`
  street st road rd avenue ave av lane ln drive dr boulevard blvd place pl court ct crescent cres close way
  terrace circuit circle square sq highway hwy parkway pkwy parade box
  strasse str weg platz allee gasse rue chemin impasse quai calle avenida plaza paseo via viale piazza corso
  rua travessa straat laan plein ulica ul
`);

export const BUSINESS_WORDS = setOf(`
  company group holdings industries international services solutions technologies bank university institute
  hospital school hotel restaurant cafe bar grill bistro kitchen bakery pizzeria deli shop store sons partners
  associates foundation association
`);

export const SEX_WORDS = setOf(`
  m f w male female man woman mannlich weiblich homme femme masculin feminin hombre mujer masculino femenino
  feminino maschio femmina vrouw
`);

export const YES_NO_WORDS = setOf('y n yes no true false t f 0 1 ja nein oui non si');

/** Those that are common given names too are left out. */
export const USUAL_SURNAMES = setOf(`
  smith jones williams brown johnson taylor davies davis miller wilson evans moore anderson white harris
  thompson robinson clark clarke walker wright hall green young king hill baker adams roberts campbell edwards
  turner phillips parker collins murphy cook wood hughes watson jackson
  muller mueller schmidt schneider fischer weber meyer wagner becker schulz hoffmann koch bauer richter klein
  dubois durand moreau lefebvre leroy petit roux fournier girard dupont
  garcia rodriguez martinez lopez gonzalez hernandez fernandez perez sanchez gomez ramirez torres diaz ruiz
  rossi russo ferrari esposito bianchi romano colombo ricci silva santos ferreira pereira oliveira costa
  jansen janssen bakker visser smit peeters andersson johansson karlsson nilsson hansen jensen nielsen olsen
  nowak kowalski novak ivanov yilmaz wang zhang chen liu nguyen tran patel singh kumar khan sato suzuki
`);
