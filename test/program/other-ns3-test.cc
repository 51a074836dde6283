// SPDX-License-Identifier: GPL-2.0-only

#include "../support/program.h"

namespace ns3::streaming::test
{

/// Files that were stored with another release of ns-3.
class OtherNs3 : public ProgramTest
{
  protected:
    /// Makes a config.txt name a release that does not exist, and applies a script of sed to it.
    void Disguise(const std::string& path, const std::string& script = "") const
    {
        Shell("sed -i -e '/^versions=/s/ns-3 .*/ns-3 3.99/' -e '" + script + "' " + path);
    }

    const std::string m_sweep = "--network=ideal --viewings=20 --runs=2 --out=o ";
};

TEST_F(OtherNs3, PrintsAnEmptyAddressInEitherWay)
{
    Sim(m_sweep + "--sweep=cache=lru,lazy");
    const std::string study = Read("o/study.csv");
    EXPECT_TRUE(Contains(Read("o/config.txt"), "::Remote=\n"));
    for (const std::string blank : {"00-00-00", ""})
    {
        Disguise("o/config.txt", "s/::Remote=.*/::Remote=" + blank + "/");
        EXPECT_FALSE(Contains(Sim(m_sweep + "--sweep=cache=lru,lazy --merge").err, "Remote"));
        EXPECT_EQ(Read("o/study.csv"), study);
        EXPECT_FALSE(Contains(Read("o/report.html"), "Remote"));
    }
    for (const std::string bad : {"x", "3-4", "3-4-0a:", "3-4-0g", "3 -4-0a"})
    {
        ExpectRefusal("'--ns3::streaming::ClientApplication::Remote=" + bad + "'",
                      "'" + bad + "' is not an address");
    }
}

TEST_F(OtherNs3, MayHaveSettingsThatThisOneLacks)
{
    const std::string results = Sim("--network=ideal --cache=lru --out=o").out;
    for (const std::string line : {"ns3::TcpCubic::Future=true",
                                   "ns3::TcpFuture::Gain=2",
                                   "ns3::TcpL4Protocol::SocketType=ns3::TcpFuture",
                                   "FutureGlobal=1"})
    {
        const std::string name = line.substr(0, line.find('='));
        Write("c.txt", Read("o/config.txt") + line + '\n');
        ExpectRefusal("--config=c.txt", name);
        Disguise("c.txt");
        const Outcome outcome = Sim("--config=c.txt --out=again");
        EXPECT_TRUE(Contains(outcome.err, "warning: c.txt: this ns-3 lacks " + name + ' '));
        EXPECT_EQ(outcome.out, results);
        EXPECT_EQ(Read("again/config.txt"), Read("o/config.txt"));
    }
}

TEST_F(OtherNs3, ExcusesNoMistakeInTheModulesOwnSettings)
{
    for (const std::string line :
         {"colour=red", "RngRun=x", "ns3::streaming::LazyCache::Future=1", "MyCache::Size=1"})
    {
        Write("c.txt", "format=1\nversions=streaming-proxy 0.2.0, ns-3 3.99\n" + line + '\n');
        ExpectRefusal("--config=c.txt", "c.txt:3: ");
    }
}

TEST_F(OtherNs3, SweepsOverItsOwnAttributeMergeButDoNotRun)
{
    Sim(m_sweep + "--sweep=ns3::TcpCubic::C=0.3,0.4");
    const std::string study = Shell("sed s/Cubic::C,/Cubic::Future,/ o/study.csv").out;
    Disguise("o/config.txt", "s/Cubic::C=/Cubic::Future=/");
    const std::string config = Read("o/config.txt");
    EXPECT_TRUE(
        Contains(Sim("--config=o/config.txt --out=o --merge").err, "lacks ns3::TcpCubic::Future"));
    EXPECT_EQ(Read("o/study.csv"), study);
    EXPECT_EQ(Read("o/config.txt"), config);
    EXPECT_TRUE(Contains(Shell("sim --config=o/config.txt --out=p").err,
                         "error: the sweep varies ns3::TcpCubic::Future"));
}

TEST_F(OtherNs3, MayPrintASweepsJobsButNotRunSomeOfThem)
{
    Sim(m_sweep + "--printJobs=parallel");
    const std::string config = Read("o/config.txt");
    Disguise("o/config.txt");
    Sim("--config=o/config.txt --out=o --job=1");
    EXPECT_EQ(Read("o/config.txt"), config);
    Disguise("o/config.txt");
    EXPECT_TRUE(Contains(Shell("sim --config=o/config.txt --out=o --job=2").err,
                         "ns-3 3.99, which new runs would not match"));
    EXPECT_FALSE(std::filesystem::exists(m_folder / "o/jobs/2.csv"));
}

} // namespace ns3::streaming::test
