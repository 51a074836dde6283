// SPDX-License-Identifier: GPL-2.0-only

#include "../support/program.h"
#include "../support/simulation.h"

#include <random>

namespace ns3::streaming::test
{

TEST(Paired, FollowsAWorkedExample)
{
    // The differences 1, 2, 3 have a standard error of 1/sqrt(3), and t is 4.303.
    const Estimate difference = EstimateDifference({11, 22, 33}, {10, 20, 30});
    EXPECT_DOUBLE_EQ(difference.mean, 2);
    EXPECT_NEAR(*difference.halfWidth, 2.484, 1e-3);
    // Over a constant, the interval is that of the mean.
    const Ratio ratio = EstimateRatio({9, 10, 11}, {5, 5, 5}).value();
    EXPECT_NEAR(ratio.interval->first, (10 - 2.484) / 5, 1e-3);
    EXPECT_NEAR(ratio.interval->second, (10 + 2.484) / 5, 1e-3);
    // At each end, the mean of value - r * baseline is just distinct from 0.
    const auto [low, high] = *EstimateRatio({21, 19, 26}, {10, 11, 12})->interval;
    for (double r : {low, high})
    {
        const Estimate rest = EstimateMean({21 - 10 * r, 19 - 11 * r, 26 - 12 * r});
        EXPECT_NEAR(std::abs(rest.mean), *rest.halfWidth, 1e-6);
    }
    EXPECT_FALSE(EstimateRatio({1, 2, 3}, {1, 0, 2})->interval);
    EXPECT_FALSE(EstimateRatio({1}, {2})->interval);
    EXPECT_FALSE(EstimateRatio({1, 2}, {0, 0}));
}

TEST(Paired, IntervalsCoverTheTruthNineteenTimesInTwenty)
{
    // Both share most of their chance. The means are 3 and 2, for bell-shaped and for skewed noise.
    constexpr int TRIALS = 4000;
    std::mt19937 random(1);
    for (bool skewed : {false, true})
    {
        const auto draw = [&](double spread) {
            const double z = std::normal_distribution<>()(random);
            return skewed ? std::exp(spread * z - spread * spread / 2) - 1 : spread * z;
        };
        for (int runs : {3, 10})
        {
            double differences = 0;
            double ratios = 0;
            for (int trial = 0; trial < TRIALS; ++trial)
            {
                std::vector<double> values;
                std::vector<double> baseline;
                for (int run = 0; run < runs; ++run)
                {
                    const double shared = draw(0.2);
                    values.push_back(3 * (1 + shared + draw(0.05)));
                    baseline.push_back(2 * (1 + shared + draw(0.05)));
                }
                const Estimate difference = EstimateDifference(values, baseline);
                const auto interval = EstimateRatio(values, baseline)->interval;
                differences += std::abs(difference.mean - 1) <= *difference.halfWidth;
                ratios += !interval || (interval->first <= 1.5 && 1.5 <= interval->second);
            }
            // Four standard errors of the count.
            EXPECT_NEAR(differences / TRIALS, 0.95, 0.014) << skewed << ' ' << runs;
            EXPECT_NEAR(ratios / TRIALS, 0.95, 0.014) << skewed << ' ' << runs;
        }
    }
}

class Baselines : public ProgramTest
{
  protected:
    /// Gives the jobs of a finished sweep of four points these savings, run after run.
    void Forge(const std::vector<double>& savings) const
    {
        for (std::size_t job = 1; job <= savings.size(); ++job)
        {
            Write("o/jobs/" + std::to_string(job) + ".csv",
                  "backbone_saving,format\n" + FormatNumber(savings[job - 1]) + ",1\n");
        }
    }

    const std::string sweep =
        "--network=ideal --viewings=10 '--sweep=cache=lru,lazy;cacheSize=10%,20%' --runs=3 --out=o";
};

TEST_F(Baselines, PairEachPointWithItsOwnRunByRun)
{
    Sim(sweep);
    EXPECT_EQ(ReadCsv("o/study.csv").at(0).count("backbone_saving_ratio"), 0U);
    Forge({.11, .2, .1, .4, .22, .3, .2, .6, .33, .25, .3, .5});
    const Outcome outcome = Sim(sweep + " --baseline=cache=lazy --merge");
    const std::vector<CsvRow> study = ReadCsv("o/study.csv");
    const auto get = [&study](int point, const std::string& ending) {
        return std::stod(study.at(point).at("backbone_saving" + ending));
    };
    EXPECT_NEAR(get(0, "_diff_mean"), 0.02, 1e-9);
    EXPECT_NEAR(get(0, "_diff_ci95"), 0.02484, 1e-5);
    for (const char* ending : {"_ratio", "_ratio_low", "_ratio_high"})
    {
        EXPECT_NEAR(get(1, ending), 0.5, 1e-6);
    }
    // A baseline of .1, .2 and .3 could have a mean of 0.
    EXPECT_EQ(study.at(0).at("backbone_saving_ratio_low"), "");
    EXPECT_EQ(study.at(2).at("backbone_saving_diff_mean"), "");
    EXPECT_TRUE(Contains(outcome.out, "0.02 +- 0.0248"));
    EXPECT_TRUE(Contains(Read("o/report.html"), "0.5 (0.5 to 0.5)"));
    EXPECT_FALSE(Contains(outcome.out, "identical"));

    // The saved settings keep it, and a missing run drops its pair.
    Shell("rm o/jobs/4.csv");
    EXPECT_EQ(Shell("sim --config=o/config.txt --merge --out=o").status, 1);
    EXPECT_NEAR(std::stod(ReadCsv("o/study.csv").at(1).at("backbone_saving_diff_mean")),
                -0.275,
                1e-9);
}

TEST_F(Baselines, AreFoundAmongSettingsThatVaryTogether)
{
    const std::string joined =
        "--network=ideal --viewings=10 "
        "--sweep=cache+sharing=none+unicast,none+grace,lru+unicast,lru+grace --runs=1 --out=o";
    Sim(joined);
    Forge({.1, .2, .4, .8});
    const auto getLast = [&](const std::string& baseline) {
        Sim(joined + " --merge '--baseline=" + baseline + "'");
        return ReadCsv("o/study.csv").at(3).at("backbone_saving_ratio");
    };
    EXPECT_EQ(getLast("cache=none"), "4");
    EXPECT_EQ(getLast("sharing=unicast"), "2");
    EXPECT_EQ(getLast("cache+sharing=none+unicast"), "8");
    EXPECT_EQ(getLast("sharing=unicast;cache=none"), "8");
}

TEST_F(Baselines, ThatNameNoPointAreRefusedBeforeAnyRun)
{
    ExpectRefusal(sweep + " --baseline=cache=hyper", "one of the sweep's cache=lru,lazy");
    ExpectRefusal(sweep + " --baseline=sharing=unicast", "does not vary sharing");
    ExpectRefusal(sweep + " --baseline=lazy", "'lazy' is not NAME=VALUE");
    ExpectRefusal("--baseline=cache=lazy", "does not vary cache");
    EXPECT_FALSE(std::filesystem::exists(m_folder / "o"));
}

TEST_F(Baselines, SayWhenNothingInTheRunsIsRandom)
{
    const Outcome outcome = Sim("--network=ideal --trace=" SOURCE_FOLDER
                                "/examples/data/trace.csv --sweep=cache=lru,lazy --runs=2 --out=o");
    EXPECT_TRUE(Contains(outcome.out, "All runs are identical at 2 of 2 points"));
    EXPECT_TRUE(Contains(Read("o/report.html"), "All runs are identical"));
}

TEST_F(Baselines, SLOW_ReachTheManualByOneCommand)
{
    const std::string request = ".. measured: overview\n   flags: --viewings=10 --runs=3 "
                                "--sweep=cache=lru,lazy;cacheSize=10%,20%\n   folder: o\n";
    const std::string table =
        request + "   baseline: cache=lazy\n   rows: cache\n   columns: cacheSize\n   where: "
                  "cache=lru\n   show: By = diff backbone_saving\n   names: cache = Cache\n\n";
    const std::string plot =
        "\nText.\n\n" + request + "   plot: backbone_saving\n\n.. image:: p.svg\n";
    Write("page.rst", table + "old\n" + plot);
    const std::string command = SOURCE_FOLDER
        "/doc/measure.py --pages=. --results=. --program=" PROGRAM_FOLDER "/streaming-sim ";
    ASSERT_EQ(Shell(command).status, 0);
    EXPECT_TRUE(Contains(Read("p.svg"), "<svg"));
    // It takes up the runs that are there, unless told not to.
    Forge({.11, .2, .1, .4, .22, .3, .2, .6, .33, .25, .3, .5});
    ASSERT_EQ(Shell(command + "overview").status, 0);
    const std::string rule = "=====  ============  ============\n";
    const std::string page = table + rule + "Cache  By 10%        By 20%\n" + rule +
                             "lru    +.020 ± .025  -.250 ± .124\n" + rule + plot;
    EXPECT_EQ(Read("page.rst"), page);
    ASSERT_EQ(Shell(command + "--anew").status, 0);
    EXPECT_NE(Read("page.rst"), page);

    EXPECT_TRUE(Contains(Shell(command + "lazy").err, "no page shows lazy"));
    const std::string wrong =
        "\n" + request + "   rows: cache\n   show: A = backbone_saving\n\nold\n";
    Write("page.rst", wrong);
    EXPECT_TRUE(Contains(Shell(command).err, "page.rst:2: several points fall into one cell"));
    EXPECT_EQ(Read("page.rst"), wrong);
}

} // namespace ns3::streaming::test
