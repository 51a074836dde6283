// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SETTINGS_H
#define STREAMING_SETTINGS_H

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace ns3
{
class Object;
} // namespace ns3

namespace ns3::streaming
{

/// All that decides a run's results: flags, attributes and seeds. Values are checked as they are
/// set.
class Settings
{
  public:
    /// Sets a flag, an attribute or one of ns-3's global values; an empty value unsets it.
    /// @throws InputError naming it
    void Set(const std::string& name, const std::string& value);
    /// Takes over what `other` has set. A change of workload or player drops what followed from the
    /// old one.
    void Override(const Settings& other);
    /// Drops what followed from the old value of a network's flag, or stood in its place.
    void MakeWayFor(const std::string& flag);
    /// @throws InputError if settings contradict each other
    void Check() const;
    /// Makes the attributes, global values and seeds take effect in this process.
    void Apply() const;

    /// Gives a scheme the inherited attributes that were set under its own name, and no other's.
    void Adjust(Object& scheme) const;

    /// @return a flag's value: as set, or the workload's, or the default, or empty
    std::string Get(const std::string& flag) const;

    /// @return the value of a flag that stands for a whole-number attribute, or 0 if it is unset
    uint64_t GetCount(const std::string& flag) const;

    bool Has(const std::string& flag) const
    {
        return !Get(flag).empty();
    }

    /// @return a sentence with the settings that are not their defaults
    std::string DescribeChanges() const;

    /// @return whether there are adaptive players
    bool Adapts() const
    {
        return m_given.count("abr") > 0 && m_given.at("abr") != "none";
    }

    /// @return whether each run has one link of the folder
    bool DealsLinksToRuns() const
    {
        return Get("linkDeal") == "runs";
    }

    const std::map<std::string, std::string>& GetGiven() const
    {
        return m_given;
    }

    /// @return the name under which a setting is kept
    static std::string GetKey(const std::string& name);
    /// @return a flag's default, or nothing if that depends on other flags
    static std::string GetFixedDefault(const std::string& flag);
    /// @return whether a flag's default depends on the workload
    static bool FollowsWorkload(const std::string& flag);

  private:
    /// @return the workload's value for a flag, or else the flag's own
    std::string GetDefault(const std::string& name) const;
    void CheckTopology() const;
    void CheckAdaptation() const;

    std::map<std::string, std::string> m_given;
};

} // namespace ns3::streaming

#endif // STREAMING_SETTINGS_H
