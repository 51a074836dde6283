// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/io/text-file.h"
#include "../support/adaptive.h"
#include "../support/program.h"

#include <random>

namespace ns3::streaming::test
{

namespace
{

/// Tries every sequence. @return the best score that begins with each encoding
std::vector<double>
SearchInFull(const AdaptationContext& context, double forecast, uint32_t steps)
{
    const std::size_t width = context.rates.size();
    std::vector<double> best(width, -UNLIMITED);
    for (uint64_t code = 0; code < std::pow(width, steps); ++code)
    {
        double buffer = context.buffer;
        double score = 0;
        double before = context.rates[context.previous];
        for (uint64_t step = 0, rest = code; step < steps; ++step, rest /= width)
        {
            const double rate = context.rates[rest % width];
            const double time = 8 * context.bytes(step, rest % width) / forecast;
            score += (rate - std::abs(rate - before)) / 1e6 -
                     context.stallWeight * std::max(0.0, time - buffer);
            const auto getLength = [&context](uint32_t ahead) {
                return context.length && ahead < context.chunksLeft ? context.length(ahead)
                                                                    : context.chunkLength;
            };
            buffer = std::max(0.0, buffer - time) + getLength(step);
            buffer = std::min(buffer, context.maxBuffer - getLength(step + 1));
            before = rate;
        }
        best[code % width] = std::max(best[code % width], score);
    }
    return best;
}

struct SabreResult
{
    std::string link;
    std::string rule;
    double rates; ///< the sum, in kbit/s
    double stall;
    double changes;
};

std::vector<LinkPeriod>
ReadLink(const std::string& path)
{
    return ReadSabreLink(JsonFile(ReadTextFile(path), path));
}

/// Plays a film of `count` chunks of 3 s, whose encodings run from 230 kbit/s to 6 Mbit/s.
void
ExpectSabres(const SabreResult& expected,
             const std::string& movie,
             const std::string& link,
             std::size_t count)
{
    std::vector<ChunkEvent> chunks;
    const ViewingRecord record =
        PlayWithoutPackets(ReadLadder(movie), 3 * count, expected.rule, ReadLink(link), &chunks);
    ASSERT_EQ(chunks.size(), count);
    double changes = 0;
    for (std::size_t i = 1; i < chunks.size(); ++i)
    {
        changes += std::abs(chunks[i].rate - chunks[i - 1].rate) / 1000;
    }
    EXPECT_NEAR(record.meanBitRate / 1000 * count, expected.rates, 1e-3);
    EXPECT_NEAR(record.stallSeconds, expected.stall, 0.5e-6);
    EXPECT_EQ(changes, expected.changes);
    // The score leaves out the first chunk, and weighs stalls by the top rate.
    EXPECT_NEAR(record.scoreSum,
                (expected.rates - 230 - expected.changes) / 1000 - 6 * expected.stall,
                1e-5);
}

/// @return the mean rate with packets, over that without, on a link with a round trip of 40 ms
double
CompareWithPackets(const Ladder& ladder,
                   double duration,
                   const std::string& rule,
                   std::vector<LinkPeriod> link,
                   uint32_t tcpWindow = 0)
{
    for (LinkPeriod& period : link)
    {
        period.latency = 0.04;
    }
    const ViewingRecord model = PlayWithoutPackets(ladder, duration, rule, link);
    Workload workload = MakeArrivals(duration, 1e6, {0});
    workload.ApplyLadder(ladder);
    Simulation run(workload);
    run.Use("none", "on-demand");
    run.SetProxy("Transport", "udp");
    run.helper.SetAdaptation(rule);
    run.options.shape = TopologyOptions::STAR;
    run.options.hosts = 1;
    run.options.backboneRate = 1e9;
    run.options.backboneDelay = 1e-6;
    run.options.accessDelay = 0.02;
    run.options.accessSchedule = RateSchedule(ToSteps(link));
    run.options.tcpWindow = tcpWindow;
    const Summary& s = run.Run();
    run.ExpectClean();
    std::cout << rule << ": " << FormatNumber(model.meanBitRate / 1000, 0) << " kbit/s and "
              << FormatNumber(model.stallSeconds, 0) << " s of stalls without packets, "
              << FormatNumber(s.bitrateMean.value() / 1000, 0) << " and "
              << FormatNumber(s.stallSeconds.value(), 0) << " with\n";
    return s.bitrateMean.value() / model.meanBitRate;
}

} // namespace

TEST(Mpc, ChoosesAsTheFullSearchDoes)
{
    std::mt19937 random(17);
    const auto draw = [&random](double from, double to) {
        return from + (to - from) * random() / 0x1p32;
    };
    std::set<uint32_t> chosen;
    for (int trial = 0; trial < 400; ++trial)
    {
        std::vector<double> rates{draw(1e5, 5e5)};
        for (std::size_t width = trial < 5 ? 10 : 1 + random() % 5; rates.size() < width;)
        {
            rates.push_back(rates.back() * draw(1.1, 1.9));
        }
        const double length = draw(1, 6);
        const double spread = trial % 3 == 0 ? 0 : 0.7; // constant rates make ties
        std::vector<uint64_t> sizes(5 * rates.size());
        for (std::size_t cell = 0; cell < sizes.size(); ++cell)
        {
            sizes[cell] = rates[cell % rates.size()] * length / 8 * draw(1 - spread, 1 + spread);
        }
        AdaptationContext context{rates, length};
        context.maxBuffer = draw(length, 30);
        context.buffer = draw(0, context.maxBuffer - length);
        context.previous = random() % rates.size();
        context.stallWeight = rates.back() / 1e6 * draw(0.05, 2);
        context.chunksLeft = trial < 5 ? 5 : 1 + random() % 9;
        context.bytes = [&](uint32_t ahead, uint32_t encoding) {
            return sizes.at(ahead * rates.size() + encoding);
        };
        if (trial % 4 == 1)
        {
            context.length = [length](uint32_t ahead) { return length / (1 + ahead % 3); };
        }
        ChunkEvent sample;
        sample.bytes = draw(rates.front() / 2, 2 * rates.back()) / 8;
        sample.arrived = 1;
        const auto rule = CreateObject<MpcAdaptation>();
        rule->OnChunk(sample);

        const std::vector<double> scores =
            SearchInFull(context, 8.0 * sample.bytes, std::min(context.chunksLeft, 5U));
        const double best = *std::max_element(scores.begin(), scores.end());
        const auto lowest = std::find_if(scores.begin(), scores.end(), [best](double score) {
            return score > best - 1e-9;
        });
        EXPECT_EQ(rule->Choose(context), lowest - scores.begin()) << "trial " << trial;
        chosen.insert(lowest - scores.begin());
    }
    EXPECT_GE(chosen.size(), 5U);
}

using Sabre = ::testing::TestWithParam<SabreResult>;

TEST_P(Sabre, IsMatchedToEveryDigit)
{
    const std::optional<std::string> movie = FindRealData("sabre-movie.json");
    if (!movie)
    {
        GTEST_SKIP() << "the real data sets are absent";
    }
    ExpectSabres(GetParam(),
                 *movie,
                 FindRealData("sabre-" + GetParam().link + ".json").value(),
                 199);
}

TEST(SabreOnMadeUpFiles, IsMatchedToEveryDigit)
{
    // From Sabre itself, with -ab -noa.
    for (const SabreResult& expected :
         {SabreResult{"steps", "throughput", 133'130, 0, 14'470},
          SabreResult{"steps", "bola", 195'420, 0, 65'170},
          SabreResult{"steps", "dynamic", 199'230, 0, 48'770},
          SabreResult{"outage", "throughput", 38'510, 31.024142, 6'450},
          SabreResult{"outage", "bola", 80'010, 65.92, 26'020},
          SabreResult{"outage", "dynamic", 77'020, 63.815932, 20'820}})
    {
        SCOPED_TRACE(expected.link + ' ' + expected.rule);
        const std::string files = SOURCE_FOLDER "/test/adaptation/cases/made-up-";
        ExpectSabres(expected, files + "movie.json", files + expected.link + ".json", 60);
    }
}

using RealDataWithPackets = Sabre;

TEST_P(RealDataWithPackets, HasAMeanRateNearTheModels)
{
    const std::optional<std::string> movie = FindRealData("sabre-movie.json");
    if (!movie)
    {
        GTEST_SKIP() << "the real data sets are absent";
    }
    const auto link = ReadLink(FindRealData("sabre-" + GetParam().link + ".json").value());
    // Headers take 4.6% of the link; twice that would be a fault.
    EXPECT_NEAR(CompareWithPackets(ReadLadder(*movie), 597, GetParam().rule, link), 1, 0.07);
}

// From Sabre itself, with -ab -noa.
const auto SABRE_RESULTS =
    ::testing::Values(SabreResult{"steps", "throughput", 390'964, 0, 20'907},
                      SabreResult{"steps", "bola", 569'664, 0, 79'436},
                      SabreResult{"steps", "dynamic", 568'526, 0, 82'726},
                      SabreResult{"3g", "throughput", 112'003, 251.840955, 8'733},
                      SabreResult{"3g", "bola", 155'332, 259.523707, 38'183},
                      SabreResult{"3g", "dynamic", 159'702, 264.849627, 31'371});
const auto NAME_BY_LINK = [](const auto& info) { return info.param.rule + '_' + info.param.link; };

INSTANTIATE_TEST_SUITE_P(, Sabre, SABRE_RESULTS, NAME_BY_LINK);
INSTANTIATE_TEST_SUITE_P(
    Finite,
    Sabre,
    ::testing::Values(SabreResult{"steps", "bola-finite", 581'251, 0, 84'540},
                      SabreResult{"3g", "bola-finite", 159'703, 264.271198, 37'293}),
    [](const auto& info) { return info.param.link; });
INSTANTIATE_TEST_SUITE_P(SLOW, RealDataWithPackets, SABRE_RESULTS, NAME_BY_LINK);

using EachRule = ::testing::TestWithParam<std::string>;

TEST_P(EachRule, SLOW_HasAMeanRateNearTheModelsWithPackets)
{
    const Ladder ladder({100e3, 150e3, 220e3, 330e3, 500e3, 750e3}, 3);
    const std::vector<LinkPeriod> link{{30, 700e3, {}}, {20, 200e3, {}}, {25, 450e3, {}}};
    // A window that fits the link's queue leaves the headers as the only cost.
    EXPECT_NEAR(CompareWithPackets(ladder, 240, GetParam(), link, 30'000), 1400.0 / 1468, 0.02);
    // One that overflows it loses time to repairs; the manual gives the figures.
    EXPECT_NEAR(CompareWithPackets(ladder, 240, GetParam(), link), 0.925, 0.075);
}

TEST_P(EachRule, SLOW_GivesTwoPlayersOnOneLinkLikeShares)
{
    // Two hosts behind one trunk, each with its own TCP; then two viewings on one connection.
    // Between two CUBIC connections that are often idle, one player can keep an encoding above the
    // other.
    for (const auto& [hosts, isReno] : {std::pair(2U, true), {2U, false}, {1U, false}})
    {
        Config::SetDefault("ns3::TcpL4Protocol::SocketType",
                           StringValue(isReno ? "ns3::TcpLinuxReno" : "ns3::TcpCubic"));
        Workload workload = MakeArrivals(400, 1e6, {0, 7});
        workload.ApplyLadder(Ladder({100e3, 150e3, 220e3, 330e3, 500e3, 750e3}));
        Simulation run(workload);
        run.Use("none", "on-demand");
        run.SetProxy("Transport", "udp");
        run.SetClient("ShareConnection", "true");
        run.helper.SetAdaptation(GetParam());
        run.options.hosts = hosts;
        run.options.trunkRate = 800e3;
        run.options.accessDelay = 0.02;
        run.Run();
        run.ExpectClean();
        const double first = run.viewings[0].meanBitRate;
        const double second = run.viewings[1].meanBitRate;
        // Jain's index is 0.98 where one has a third more than the other, and 0.9 at twice as much.
        EXPECT_GT(std::pow(first + second, 2) / (2 * (first * first + second * second)),
                  hosts == 2 && !isReno ? 0.9 : 0.98)
            << first << " and " << second;
        EXPECT_GT(first + second, 0.6 * 800e3);
        EXPECT_LT(first + second, 800e3 * (1 + (7 + 2 * 25.0) / 400));
    }
    Config::Reset();
}

INSTANTIATE_TEST_SUITE_P(, EachRule, ::testing::ValuesIn(RULES), NameByScheme);

} // namespace ns3::streaming::test
