export const BOB = { given_name: 'Bob', surname: 'Marsh', birth_date: '1975-06-30' };

/** Enquires, and merges every record found. `record` is the id of the first one's source. */
export async function foundEntity(user, values, request = {}) {
  const enquiry = await user.post('/v1/enquiries', { values, purpose: 'case 8', ...request });
  const records = enquiry.sites.flatMap(({ site, dataset, matches }) =>
    matches.map(({ id }) => ({ site, dataset, id })),
  );
  const { merge, entities } = await user.post('/v1/entities/merges', { enquiry: enquiry.id, records });
  return {
    id: entities[0].id,
    record: merge.sources.find(({ kind }) => kind === 'record').id,
    enquiry,
    merge,
  };
}
