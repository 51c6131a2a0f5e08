import type { AttributeType } from '../values/entity-type.js';

interface RoleFacts {
  readonly type: AttributeType;
  /** The attribute's name, where the built-in entity types have one. */
  readonly name?: string;
  /** Headers that say so, without accents or word breaks. */
  readonly headers: string;
}

const FACTS = {
  'given-name': {
    type: 'given-name',
    name: 'given_name',
    headers:
      'givenname givennames given firstname firstnames first forename forenames fname christianname namefirst ' +
      'nickname vorname vornamen rufname prenom prenoms nombredepila primernombre primeironome voornaam ' +
      'voornamen fornamn fornavn etunimi imie',
  },
  'middle-name': { type: 'given-name', headers: 'middlename middlenames middle mname middleinitial' },
  surname: {
    type: 'surname',
    name: 'surname',
    headers:
      'surname lastname last familyname family lname sname namelast maidenname maiden marriedname birthname ' +
      'nachname familienname zuname geburtsname nomdefamille nomdenaissance apellido apellidos cognome ' +
      'sobrenome apelido achternaam efternamn etternavn efternavn sukunimi nazwisko',
  },
  'full-name': {
    type: 'full-name',
    headers:
      'fullname wholename completename nomcomplet nombrecompleto nomecompleto vollername volledigenaam',
  },
  name: { type: 'text', headers: 'name names nom nombre nome naam namn navn nazwa' },
  'birth-date': {
    type: 'date',
    name: 'birth_date',
    headers:
      'birthdate denaissance denacimiento dinascita dateofbirth datebirth dob birthday born birth bdate birthdt geburtsdatum geburtstag geburt ' +
      'geburts geboren datedenaissance datenaissance naissance fechadenacimiento fechanacimiento nacimiento ' +
      'datadinascita datanascita nascita datadenascimento nascimento geboortedatum geboorte fodelsedatum ' +
      'fodselsdato dataurodzenia',
  },
  date: { type: 'date', headers: 'date datum fecha data dato dod died timestamp' },
  year: { type: 'number', headers: 'year yr yyyy yy yob jahr annee ano anno jaar rok' },
  month: { type: 'number', headers: 'month mon mm monat mois mes mese maand miesiac' },
  day: { type: 'number', headers: 'day dd tag jour dia giorno dag dzien' },
  sex: {
    type: 'category',
    name: 'sex',
    headers: 'sex gender geschlecht sexe sexo genero sesso geslacht plec',
  },
  street: {
    type: 'address',
    name: 'street',
    headers:
      'street address addr streetaddress streetname addressline road strasse adresse anschrift rue voie ' +
      'direccion calle domicilio indirizzo via endereco morada rua straat adres adress ulica',
  },
  'house-number': {
    type: 'code',
    headers:
      'addressnumber housenumber houseno housenum housenr house streetnumber streetno streetnum streetnr buildingnumber ' +
      'hausnummer hausnr numeroderue numerocivico civico huisnummer',
  },
  city: {
    type: 'text',
    name: 'city',
    headers:
      'city town suburb locality municipality village ort wohnort stadt ville commune ciudad localidad ' +
      'municipio poblacion citta comune cidade plaats woonplaats stad miasto',
  },
  birthplace: {
    type: 'text',
    headers:
      'birthplace placeofbirth geburtsort lieudenaissance lugardenacimiento luogodinascita geboorteplaats',
  },
  region: { type: 'text', headers: 'state province region county bundesland provincia estado provincie' },
  country: { type: 'text', headers: 'country countrycode land pays pais paese kraj' },
  postcode: {
    type: 'postcode',
    name: 'postcode',
    headers:
      'postcode postalcode postal zip zipcode plz postleitzahl codepostal cp codigopostal cap cep postnummer ' +
      'kodpocztowy',
  },
  phone: {
    type: 'phone',
    name: 'phone',
    headers:
      'phone telephone tel phonenumber phoneno telno telephonenumber mobile mobilenumber mobilephone cell ' +
      'cellphone landline telefon telefonnummer handy mobil portable telefono movil cellulare telefone ' +
      'telemovel telefoon telefoonnummer',
  },
  fax: { type: 'phone', headers: 'fax faxnumber telefax' },
  email: {
    type: 'email',
    name: 'email',
    headers: 'email mail emailaddress emailadresse courriel correo correoelectronico epost',
  },
  'national-id': {
    type: 'code',
    name: 'national_id',
    headers:
      'nationalid nationalidnumber nationalnumber ssn socsecid socsec socialsecurity socialsecuritynumber ' +
      'socialsecurityno nino nationalinsurancenumber sozialversicherungsnummer nir numerodesecuritesociale ' +
      'dni nif codicefiscale cpf bsn personnummer pesel',
  },
  organisation: {
    type: 'organisation',
    headers:
      'organisation organization org company companyname business businessname firm employer manufacturer ' +
      'supplier vendor publisher restaurant institution firma firmenname unternehmen hersteller societe ' +
      'entreprise raisonsociale empresa razonsocial azienda ragionesociale bedrijf bedrijfsnaam',
  },
  code: {
    type: 'code',
    headers:
      'code account id no nr number nummer numero ref reference sku isbn issn ean upc gtin doi iban vat modelno partno mpn serial codigo codice',
  },
  price: { type: 'number', headers: 'price cost preis prix precio prezzo preco prijs cena' },
  quantity: {
    type: 'number',
    headers:
      'amount numberof quantity qty total count age weight height length salary income revenue population betrag menge montant importe',
  },
  latitude: { type: 'number', headers: 'latitude lat breitengrad latitud latitudine breedtegraad' },
  longitude: {
    type: 'number',
    headers: 'longitude lon lng long langengrad longitud longitudine lengtegraad',
  },
  coordinates: {
    type: 'coordinates',
    headers: 'coordinates coords latlon latlng latlong gps koordinaten coordonnees coordenadas coordinate',
  },
  title: { type: 'long-text', headers: 'title titel titre titulo titolo tytul' },
  description: {
    type: 'long-text',
    headers:
      'description desc abstract summary beschreibung descripcion descrizione descricao omschrijving opis',
  },
} as const satisfies Record<string, RoleFacts>;

/** What a column is for. It is finer than a type: a town and a country are both text, and do not pair. */
export type Role = keyof typeof FACTS;

export const ROLES: Readonly<Record<Role, RoleFacts>> = FACTS;

export function isRole(text: string): text is Role {
  return Object.hasOwn(ROLES, text);
}
