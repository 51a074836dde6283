// SPDX-License-Identifier: GPL-2.0-only

#include "../support/adaptive.h"
#include "../support/program.h"

namespace ns3::streaming::test
{

namespace abandon
{

/// Asks for the top, and gives it up for the lowest after a second.
class ImpatientAdaptation : public AdaptationPolicy
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ImpatientAdaptation")
                                .SetParent<AdaptationPolicy>()
                                .AddConstructor<ImpatientAdaptation>();
        return tid;
    }

    uint32_t Choose(const AdaptationContext& context) override
    {
        return context.GetTop();
    }

    uint32_t Reconsider(const AdaptationContext&, const ChunkProgress& progress) override
    {
        return progress.elapsed > 0.99 ? 0 : progress.encoding;
    }
};

TEST(Abandoning, FollowsTheRuleOfDashJs)
{
    // Chunks of 4 s have 50,000, 100,000 and 200,000 bytes, and may take 7.2 s.
    const std::vector<double> rates{100e3, 200e3, 400e3};
    AdaptationContext context{rates};
    context.bytes = [&rates](uint32_t, uint32_t encoding) { return rates[encoding] / 2; };
    const auto decide = [&context](uint64_t left, double elapsed, double rate) {
        return CreateObject<BbaAdaptation>()->Reconsider(context,
                                                         {2, 200'000 - left, left, elapsed, rate});
    };
    EXPECT_EQ(decide(190'000, 0.45, 150e3), 2U);
    EXPECT_EQ(decide(190'000, 0.5, 150e3), 0U);
    // 90% of 223 kbit/s carry the middle encoding, and 90% of 222 do not.
    EXPECT_EQ(decide(190'000, 0.5, 223e3), 1U);
    EXPECT_EQ(decide(190'000, 0.5, 222e3), 0U);
    // At 227 kbit/s the rest takes 6.696 s.
    EXPECT_EQ(decide(190'000, 0.5, 227e3), 2U);
    EXPECT_EQ(decide(50'001, 9, 100e3), 0U);
    EXPECT_EQ(decide(50'000, 9, 100e3), 2U);
    EXPECT_EQ(decide(200'000, 9, UNLIMITED), 2U);
}

TEST(Abandoning, MeasuresTheLinkWhateverThePacketSize)
{
    // At 230 kbit/s the top chunk takes 6.96 s, and at 215 kbit/s 7.44 s.
    for (uint32_t packetSize : {1400, 30'000})
    {
        for (const auto& [rate, encoding] : {std::pair{230e3, 2U}, {215e3, 0U}})
        {
            ScriptedRun run(MakeTitle(8), "2", rate);
            run.options.packetSize = packetSize;
            run.SetClient("Abandon", "true");
            run.Play();
            run.ExpectClean();
            EXPECT_EQ(run.chunks.at(1).encoding, encoding) << packetSize << ' ' << rate;
        }
    }
}

TEST(Abandoning, CountsThePartAsASample)
{
    const auto rule = CreateObject<MpcAdaptation>();
    ChunkEvent chunk;
    chunk.bytes = 50'000;
    chunk.arrived = 1;
    rule->OnChunk(chunk);
    chunk.bytes = 12'500;
    rule->OnAbandon(chunk);
    // The harmonic mean of 400 and 100 kbit/s, after an error of three times the second.
    EXPECT_DOUBLE_EQ(rule->GetForecast(), 160e3 / 4);
}

TEST(Abandoning, StopsTheFetchAndCountsWhatCame)
{
    // The path carries 25,000 bytes in the second that a top chunk gets.
    for (const std::string cache : {"none", "chunk-lru", "lookahead"})
    {
        Workload workload;
        MediaObject film;
        film.name = "film";
        film.duration = 12;
        film.size = 300'000;
        film.pathRate = 200e3;
        workload.viewings.push_back(
            {0, workload.catalog->AddTitle(film, Ladder({100e3, 200e3, 400e3}))});
        ScriptedRun run(workload, "");
        run.Use(cache, "on-demand");
        run.helper.SetAdaptation(ImpatientAdaptation::GetTypeId().GetName());
        run.SetClient("Abandon", "true");
        const Summary& s = run.Play();
        run.ExpectClean();
        EXPECT_EQ(s.viewedBytes, 150'000U) << cache;
        EXPECT_NEAR(s.abandonedBytes, 50'000, 2800) << cache;
        EXPECT_EQ(s.backboneBytes, s.viewedBytes + s.abandonedBytes + s.prefetchWastedBytes)
            << cache;
    }
}

TEST(Abandoning, CountsWhatWasStillOnItsWay)
{
    Simulation run(MakeTitle(12));
    run.Use("none", "on-demand");
    run.options.accessRate = 200e3;
    run.helper.SetAdaptation(ImpatientAdaptation::GetTypeId().GetName());
    run.SetClient("Abandon", "true");
    const Summary& s = run.Run();
    run.ExpectClean();
    // TCP has filled the link's queue, so more comes than a second carries.
    EXPECT_GT(s.abandonedBytes, 2U * 25'000);
    EXPECT_EQ(s.accessBytes, s.viewedBytes + s.abandonedBytes);
}

using AbandonProgram = ProgramTest;

TEST_F(AbandonProgram, AvoidsTheStallAfterALinkDrops)
{
    Write("one.csv", "time,object,duration\n0,a,100\n");
    const std::string flags =
        "--ladder=300kbps,750kbps,1200kbps,1850kbps,2850kbps --network=backbone --backbone=1Gbps "
        "--cache=none --prefetch=on-demand --abr=throughput --maxBuffer=12s --trace=one.csv "
        "--out=o --accessTrace=" SOURCE_FOLDER "/test/adaptation/cases/link-drop.csv";
    // A chunk of 11.4 Mbit is asked for with 8 s in hand, and comes at 400 kbit/s.
    Sim(flags);
    EXPECT_NEAR(std::stod(ReadCsv("o/summary.csv").at(0).at("stall_seconds")), 28.5 - 8, 0.1);
    Sim(flags + " --abandon");
    EXPECT_LT(std::stod(ReadCsv("o/summary.csv").at(0).at("stall_seconds")), 1);
    // It is given up after half a second. That sample lowers the next choice.
    const std::vector<CsvRow> chunks = ReadCsv("o/chunks.csv");
    EXPECT_EQ(chunks.at(12).at("abandoned"), "1");
    EXPECT_NEAR(std::stod(chunks.at(12).at("arrived")) - std::stod(chunks.at(12).at("requested")),
                0.5,
                1e-5);
    EXPECT_EQ(chunks.at(13).at("chunk"), "12");
    EXPECT_EQ(chunks.at(13).at("bitrate_bps"), "300000");
    EXPECT_TRUE(Contains(Read("o/config.txt"), "\nabandon=true\n"));
}

TEST_F(AbandonProgram, StopsTheFetchAtAParentToo)
{
    // The top chunk would hold the backbone for 40 s once that has slowed.
    Write("one.csv", "time,object,duration\n0,a,60\n");
    Write("link.csv", "time,rate_kbps\n0,8000\n20,400\n200,400\n");
    Sim("--ladder=300kbps,4000kbps --abr=throughput --trace=one.csv --backboneTrace=link.csv "
        "--network=backbone --packetSize=8000 --maxBuffer=12s --cache=none --prefetch=on-demand "
        "--edges=1 --parentCache=chunk-lru --parentCacheSize=100% --parentPrefetch=on-demand "
        "--abandon --out=o");
    EXPECT_EQ(ReadCsv("o/summary.csv").at(0).at("stall_seconds"), "0");
    EXPECT_NE(ReadCsv("o/summary.csv").at(0).at("abandoned_bytes"), "0");
}

TEST_F(AbandonProgram, LogsChunksThatGiveTheScore)
{
    Write("link.csv", "time,rate_kbps\n0,900\n13,60\n31,400\n");
    Sim("--ladder=100kbps,300kbps,600kbps --network=backbone --abr=bba --abandon --sessions=12 "
        "--seekEvery=30s --warmup=5s --accessTrace=link.csv --cache=chunk-lru --packetSize=4000 "
        "--out=o");
    std::map<std::string, std::vector<CsvRow>> chunks;
    std::set<std::string> endings;
    for (const CsvRow& chunk : ReadCsv("o/chunks.csv"))
    {
        chunks[chunk.at("viewing")].push_back(chunk);
        endings.insert(chunk.at("arrived").empty() ? "cut off" : chunk.at("abandoned"));
    }
    EXPECT_EQ(endings.size(), 3U);
    const std::vector<CsvRow> sessions = ReadCsv("o/sessions.csv");
    EXPECT_EQ(chunks.size(), sessions.size());
    double allStalls = 0;
    for (const CsvRow& session : sessions)
    {
        double stall = 0;
        double gain = 0;
        std::vector<double> rates;
        for (const CsvRow& chunk : chunks[session.at("viewing")])
        {
            stall += std::stod(chunk.at("stall_s"));
            if (std::stod(chunk.at("played_s")) > 0)
            {
                const double rate = std::stod(chunk.at("bitrate_bps")) / 1e6;
                gain += rates.empty() ? 0 : rate - std::abs(rate - rates.back());
                rates.push_back(rate);
            }
        }
        EXPECT_NEAR(stall, std::stod(session.at("stall_seconds")), 1e-4);
        if (rates.size() > 1)
        {
            EXPECT_NEAR((gain - 0.6 * stall) / (rates.size() - 1),
                        std::stod(session.at("qoe_mean")),
                        1e-4);
        }
        allStalls += stall;
    }
    EXPECT_GT(allStalls, 0);
    // A later run leaves none of these behind, and a user's own file is kept.
    Sim("--sessions=2 --network=ideal --out=o");
    EXPECT_TRUE(ReadCsv("o/chunks.csv").empty());
    Write("o/chunks.csv", "100kbps\n50000\n");
    Sim("--sessions=2 --network=backbone --ladder=o/chunks.csv --abr=bba --out=o");
    EXPECT_EQ(Read("o/chunks.csv"), "100kbps\n50000\n");
}

} // namespace abandon

} // namespace ns3::streaming::test
