// Prints each symbol's volume and mean price once the handler stops, and any loss as it happens.
//
//   g++ -std=c++17 -O2 -I"$(python -c 'import fpgafeed; print(fpgafeed.get_include())')" consumer.cpp
//   ./a.out shm://feed
#include <fpgafeed.h>

#include <cstdio>
#include <map>
#include <memory>
#include <string>
#include <string_view>

template <size_t size>
std::string_view text(const char (&field)[size]) {
    return {field, strnlen(field, size)};
}

struct Traded {
    int64_t volume = 0;
    double turnover = 0;
};

int main(int argc, char **argv) {
    std::unique_ptr<ff_reader, decltype(&ff_close)> reader(
        ff_subscribe(argc > 1 ? argv[1] : "shm://feed", "tick", 10'000), ff_close);
    if (!ff_error(reader.get())) std::fputs("reading\n", stderr);

    std::map<std::string, Traded> symbols;
    for (bool stopped = false; !stopped;) {
        const void *record;
        switch (ff_next(reader.get(), &record, -1)) {  // a timeout of 0 would spin
        case FF_TYPE_TICK:
            if (auto tick = static_cast<const ff_tick *>(record); tick->action == 'T') {
                Traded &traded = symbols[std::string(text(tick->symbol))];
                traded.volume += tick->qty;
                traded.turnover += double(tick->price) / FF_SCALE(tick, price) * double(tick->qty);
            }
            break;
        case FF_TYPE_EVENT: {
            auto event = static_cast<const ff_event *>(record);
            std::fprintf(stderr, "%.16s %.32s: %ld\n", event->kind, event->counter, event->count);
            stopped = text(event->kind) == "stopped";
            break;
        }
        case FF_ERROR:
            std::fprintf(stderr, "%s\n", ff_error(reader.get()));
            return 1;
        }
    }
    for (const auto &[symbol, traded] : symbols)
        std::printf("%s %ld %.4f\n", symbol.c_str(), traded.volume, traded.turnover / double(traded.volume));
}
