// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/io/column-heading.h"
#include "../support/program.h"

namespace ns3::streaming::test
{

TEST(Units, HeadingsHaveTheirUsualSpellings)
{
    const std::vector<std::tuple<std::string, std::string, Unit::Kind, double>> cases{
        {"Length [mins]", "length", Unit::TIME, 60},
        {"playTimeMillis", "play_time", Unit::TIME, 1e-3},
        {"duration in seconds", "duration", Unit::TIME, 1},
        {"Time (µs)", "time", Unit::TIME, 1e-6},
        {"time/ms", "time", Unit::TIME, 1e-3},
        {"watch （％）", "watch", Unit::SHARE, 0.01},
        {"watch%", "watch", Unit::SHARE, 0.01},
        {"watch_ratio", "watch", Unit::SHARE, 1},
        {"size_mb", "size", Unit::SIZE, 1e6},
        {"SIZE_MB", "size", Unit::SIZE, 1e6},
        {"sizeMb", "size", Unit::SIZE, 1e6},
        {"size (Mb)", "size", Unit::SIZE, 125'000},
        {"size_MiB", "size", Unit::SIZE, 1'048'576},
        {"Size [Bit]", "size", Unit::SIZE, 0.125},
        {"BITRATE_KBPS", "bitrate", Unit::RATE, 1e3},
        {"rate_kbps", "rate", Unit::RATE, 1e3},
        {"rate_mbit_s", "rate", Unit::RATE, 1e6},
        {"rate_Kbps", "rate", Unit::RATE, 1e3},
        {"rate_KBps", "rate", Unit::RATE, 8e3},
        {"rate (kB/s)", "rate", Unit::RATE, 8e3},
        {"bit rate (kb/s)", "bit_rate", Unit::RATE, 1e3},
        {"rate_bytes_per_second", "rate", Unit::RATE, 8},
        {"Throughput (Gbit/s)", "throughput", Unit::RATE, 1e9},
    };
    for (const auto& [text, name, kind, scale] : cases)
    {
        const Heading heading(text);
        const Unit unit = heading.unit.value_or(Unit{Unit::TIME, 0});
        EXPECT_EQ(std::tuple(heading.name, unit.kind, unit.scale), std::tuple(name, kind, scale))
            << text;
    }
    for (const char* text :
         {"watch (furlongs)", "watch_frames", "rate_pkts_per_sec", "rate_packets/s", "size_k"})
    {
        EXPECT_FALSE(Heading(text).unit) << text;
        EXPECT_NE(Heading(text).unitText, "") << text;
    }
}

TEST(Units, FlagsHaveTheirUsualSpellings)
{
    for (const char* text :
         {"8mbps", "8Mbit/s", "8 Mbps", "8MBPS", "1MB/s", "1000 kBps", "8000000"})
    {
        EXPECT_EQ(ParseBitRate(text), 8e6) << text;
    }
    for (const char* text : {"10 GB", "10gb", "10 gigabytes", "50 %"})
    {
        EXPECT_EQ(ParseSize(text, 20'000'000'000), 10'000'000'000U) << text;
    }
    EXPECT_EQ(ParseSeconds("2 hours"), 7200);
    EXPECT_EQ(ParseShare("7%"), 0.07);
    EXPECT_TRUE(Contains(GetError([] { ParseSize("10Gb", 0); }), "is not a size"));
    EXPECT_TRUE(Contains(GetError([] { ParseBitRate("8MB"); }), "is not a rate"));
    EXPECT_TRUE(Contains(GetError([] { ParseSeconds("5m"); }), "is not a time"));
}

TEST(Units, AreWrittenWithThreeDigits)
{
    EXPECT_EQ(FormatBytes(614'736'815), "615 MB");
    EXPECT_EQ(FormatBytes(999'600), "1 MB");
    EXPECT_EQ(FormatBytes(0), "0 B");
    EXPECT_EQ(FormatBitRate(1'254'000), "1.25 Mbit/s");
}

} // namespace ns3::streaming::test
