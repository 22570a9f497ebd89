"""Turns the plans of fpgafeed/protocols/mdl/layouts/plans.py into the C tables that the MDL decoder reads."""


@cache
def blank_forms():
    """The forms that each decoder starts from, each type's position, and the names that they point to."""
    from fpgafeed.protocols.mdl.layouts.plans import plans  # loads the catalogue

    names = [plan.message.name.encode() for plan in plans()]
    forms = bytearray(len(names) * sizeof(Form))
    cdef Form* form = <Form*><char*>forms
    for plan, name in zip(plans(), names):
        describe(form, plan)
        form.origin = Origin("feed", "", name)
        form += 1
    return bytes(forms), {name.decode(): position for position, name in enumerate(names)}, names, plans()


cdef describe(Form* form, plan):
    message = plan.message
    form.place, form.lane = message.service * MESSAGE_IDS + message.message_id, -1
    form.fixed_size, form.record_size = plan.fixed_size, message.record.dtype.itemsize
    # To copy the last chunk again changes nothing.
    chunks = plan.chunks + plan.chunks[len(plan.chunks) - 1:] * (CHUNKS_AT_ONCE - 1)
    chunks = chunks[:len(chunks) - len(chunks) % CHUNKS_AT_ONCE]
    form.chunk_count, form.step_count, form.move_count = len(chunks), len(plan.steps), len(plan.moves)
    if (
        max(form.chunk_count, form.step_count) > MOST_STEPS or form.move_count > MOST_MOVES
        or form.record_size > LARGEST_RECORD
        or message.service >= SERVICES or message.message_id >= MESSAGE_IDS
    ):
        raise ValueError(f"{message.name} outgrows the decoder's tables; raise their limits")
    for i, (source, target) in enumerate(chunks):
        form.chunks[i].source, form.chunks[i].target = source, target
    for i, step in enumerate(plan.steps):
        form.steps[i] = step._asdict()
        form.has_lists |= step.kind == LIST
    for i, move in enumerate(plan.moves):
        form.moves[i] = move._asdict()
    form.is_system = message.service == SYSTEM_SERVICE
    form.exchange = {"SH": SHANGHAI, "SZ": SHENZHEN}.get(message.market, -1)
    form.has_plain_code = form.exchange >= 0 and plan.code_size == 8
    form.naming.code, form.naming.code_size = plan.code, plan.code_size
    form.naming.exchange_code = plan.exchange_code
    for i, letter in enumerate(message.market):
        form.naming.market[i] = ord(letter)
    form.is_tick, form.levels, form.time = plan.tick is not None, plan.levels, plan.time
    if plan.tick:
        form.stream, form.channel, form.number, form.kind_code, form.side_code, form.price_top = plan.tick
        describe_codes(form, plan.codes)
        form.platforms = platforms_of(form.stream)
    form.phase_code, form.status = plan.phase_code, plan.status
    form.category = ord(message.category or "\0")
    for code, phase in plan.phases:
        form.phases[ord(code)] = ord(phase)


cdef describe_codes(Form* form, codes):
    if codes is None:
        return
    memset(form.needs_of_kind, A_MEANING if codes.kind_field else A_PRICE, sizeof(form.needs_of_kind))
    for kind in codes.kinds:
        form.needs_of_kind[ord(kind)] = A_SIDE * (kind in codes.sided) | A_PRICE * (kind in codes.priced)
    for side in codes.sides:
        form.is_side[ord(side)] = True
