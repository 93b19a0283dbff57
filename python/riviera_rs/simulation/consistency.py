"""Whether a stored run agrees with itself. A checksum shows only that it is as it was written."""

from .record import Part, Record


def contradiction(record: Record) -> str | None:
    """What is wrong, if the tallies are not those of the pieces that the plan says are done."""
    if not record.parts or (len(record.parts) > 1 and not record.finished):
        return "it is neither one run nor a merger of finished ones"
    for part in record.parts:
        counts = (part.samples, part.pieces, 1 if part.block is None else part.block)
        if min(counts) < 1 or not 0 <= part.pieces_done <= part.pieces:
            return f"its plan is impossible: {part.pieces_done} of {part.pieces} pieces are done"
    length = record.request.geometry.native().sites
    units, sites, _ = record.tallies.units
    if record.finished:
        fits = sites == record.samples * length
    elif not record.request.geometry.has_row_plan:
        fits = sites < record.samples * length and bool(sites) == bool(record.parts[0].pieces_done)
    else:
        fits = _is_done_so_far(record.parts[0], length, units, sites)
    if not fits:
        return f"its tallies of {sites:,} sites are not those of the pieces done in its plan"
    if not _samples_add_up(record, length):
        return "its tallies of samples and of sites disagree"
    return None


def _is_done_so_far(part: Part, length: int, units: int, sites: int) -> bool:
    if not part.pieces_done:
        return units == sites == 0
    if part.block is None:  # a piece is one unit, and all but the last hold equally many samples
        each, rest = divmod(sites, part.pieces_done * length)
        tiles_the_run = (part.pieces - 1) * each < part.samples <= part.pieces * each
        return units == part.pieces_done and not rest and tiles_the_run
    per_sample, rest = divmod(part.pieces, part.samples)
    if rest or per_sample > length:
        return False
    # All pieces of a sample but its last have one size, which is a power of two.
    samples, pieces = divmod(part.pieces_done, per_sample)
    begun = pieces << ((length // per_sample).bit_length() - 1)
    blocks = samples * (length // part.block) + begun // part.block
    return (units, sites) == (blocks, samples * length + begun)


def _samples_add_up(record: Record, length: int) -> bool:
    """At each time, whole and begun samples must hold all the sites and all the houses."""
    tallies, times = record.tallies, range(len(record.request.times))
    sites, houses = [0 for _ in times], [0 for _ in times]
    for time, count, samples in tallies.samples():
        sites[time] += samples * length
        houses[time] += samples * count
    for _, seen, counts in tallies.unfinished():
        for time in times:
            sites[time] += seen
            houses[time] += counts[time]
    for _, time, _, sums in tallies.moments("houses"):
        houses[time] -= sums[0]
    return set(sites) == {record.sites_done} and not any(houses)
