// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TRACE_DRAFT_H
#define STREAMING_TRACE_DRAFT_H

#include "streaming-trace-file.h"

#include <array>
#include <unordered_map>

namespace ns3::streaming
{

/// Numbers names in order of appearance.
struct Names
{
    std::unordered_map<std::string, uint32_t> ids;
    std::vector<const std::string*> names;

    uint32_t Intern(std::string_view name)
    {
        const auto [entry, isNew] = ids.try_emplace(std::string(name), names.size());
        if (isNew)
        {
            names.push_back(&entry->first);
        }
        return entry->second;
    }
};

/// What is known of an object; 0 stands for nothing yet.
struct ObjectFacts
{
    /// @return its bytes, at `usualRate` if nothing else tells them
    uint64_t GetSize(double usualRate) const;
    /// @return the seconds that so many of its bytes play
    double GetLength(double bytes, double usualRate) const;

    std::size_t line{0};
    double duration{0};
    double bitRate{0};
    double size{0};
    double pathRate{0};
    double origin{0};
    bool declared{false}; ///< by a row without a time, so it stays even if nobody views it
    const ObjectFacts* listed{nullptr}; ///< in the user's catalog
};

/// The pieces of viewings that a reader has found, which it makes into a workload.
class TraceDraft
{
  public:
    static constexpr uint32_t NONE = std::numeric_limits<uint32_t>::max();

    struct Row
    {
        int64_t time;
        double start;
        double watch;
        uint32_t line;
        uint32_t object;
        uint32_t client;
        uint32_t session;
    };

    /// What has been mended or left out, in the order of the warning.
    enum Count
    {
        UNSORTED,
        CUT,
        SKIPPED,
        OPEN,
        MOVED_ON,
        RESIZED,
        COUNTS,
    };

    /// Reads the catalog that the options name.
    TraceDraft(const std::string& name, const TraceOptions& options);

    /// @return what the catalog says of a name, or of the path in it, or null
    const ObjectFacts* FindListed(std::string_view object) const;
    /// @return the number of an object, new or not
    uint32_t AddObject(std::string_view object, std::size_t line);
    [[noreturn]] void Refuse(std::size_t line, const std::string& cause) const;
    /// Warns of all that is doubtful.
    Workload Finish();

    const std::string& name;
    const TraceOptions& options;
    std::vector<Row> rows;
    std::vector<ObjectFacts> objects;
    Names clients;
    uint32_t sessions{0};
    std::array<std::size_t, COUNTS> counts{};
    std::vector<std::string> doubts;

  private:
    void ReadCatalog();
    void CheckListed();
    MediaObject MakeObject(uint32_t index) const;
    Workload Assemble();
    /// Adds what is read as it stands, but looks like a slip.
    void FindDoubts(const Workload& workload);

    Names m_objectNames;
    std::unordered_map<std::string, ObjectFacts> m_listed;
};

/// @return a URL without its scheme and host; any other text as it is
std::string_view GetUrlPath(std::string_view url);

} // namespace ns3::streaming

#endif // STREAMING_TRACE_DRAFT_H
