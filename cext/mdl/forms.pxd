cdef enum:
    SERVICES = 32
    MESSAGE_IDS = 128
    MOST_STEPS = 64
    MOST_MOVES = 56
    LARGEST_RECORD = 8192


cdef enum:
    # What a kind of tick must have. No tick has the last, which marks a kind that is not known.
    A_SIDE = 1
    A_PRICE = 2
    A_MEANING = 4


cdef struct Form:
    # What the decoder knows of one type. Offsets count from the start of the record; 0 is for none.
    int64_t next_seq_no     # 0 before the first
    int64_t decoded
    int place               # in `form_of`
    int lane                # -1 if the sink has none
    bint is_tick
    int exchange            # SHANGHAI, SHENZHEN, or -1 for other markets
    uint32_t fixed_size
    uint32_t record_size
    uint32_t next_flags
    bint has_lists
    bint is_system
    bint has_plain_code     # 8 bytes, in Shanghai or Shenzhen
    int chunk_count
    int step_count
    int move_count
    Naming naming
    TickStream stream       # of a tick, as are the next six
    Platforms platforms
    uint16_t channel
    uint16_t number
    uint16_t kind_code
    uint16_t side_code
    uint16_t price_top      # its highest 4 bytes, which show a null
    uint16_t levels
    uint16_t time
    uint16_t phase_code
    uint16_t status
    char category           # of a snapshot, or 0
    Origin origin
    Chunk chunks[MOST_STEPS]
    Step steps[MOST_STEPS]
    ValueMove moves[MOST_MOVES]
    char phases[256]
    uint8_t needs_of_kind[256]
    uint8_t is_side[256]
