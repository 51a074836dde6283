// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_COLUMN_MAP_H
#define STREAMING_COLUMN_MAP_H

#include "column-heading.h"

#include <map>
#include <vector>

namespace ns3::streaming
{

/// A column that a kind of file may have.
struct ColumnSpec
{
    enum Kind
    {
        TEXT,
        TIME,   ///< seconds
        RATE,   ///< bit/s
        SIZE,   ///< bytes
        LENGTH, ///< seconds, or a share of some whole
    };

    std::vector<std::string> names; ///< ours first, then others that are understood
    Kind kind;
    bool required;
    std::vector<std::size_t> substitutes{}; ///< other columns that do in its place
    bool minor{false}; ///< seldom wanted, so nobody is asked whether a column was meant for it
    bool onlyIfNamed{false}; ///< by the user, since older files may use its name for something else
};

/// Decides which of a file's columns is which of ours, by their headings and the user's word.
class ColumnMap
{
  public:
    struct Binding
    {
        std::size_t field;
        std::optional<Unit> unit;
        std::string unknownUnit; ///< as written, if it cannot be converted
    };

    struct Match
    {
        std::vector<std::optional<Binding>> bindings; ///< for each spec
        std::vector<std::size_t> missing;             ///< specs that are required, and unbound
        std::string clash;                            ///< names two fields that mean the same
    };

    /**
     * @param columns the user's OURS:THEIRS pairs
     * @param flag that gives them, or empty if there is none
     * @throws InputError
     */
    ColumnMap(std::vector<ColumnSpec> specs, const std::string& columns, std::string flag);

    /// @param byNumber whether THEIRS are places, from 1
    Match Bind(const std::vector<std::string>& headings, bool byNumber) const;
    /// @return the places that the user gave, from 0; none unless all THEIRS are such numbers
    std::vector<std::size_t> GetPlaces() const;
    /// @return the unused fields whose headings suggest the column
    std::vector<std::size_t> FindLookalikes(const std::vector<std::string>& headings,
                                            const Match& match,
                                            std::size_t column) const;
    /// @return the flag with the user's pairs, and `pairs` in place of those for the same columns
    std::string Suggest(const std::map<std::size_t, std::string>& pairs) const;

    const std::vector<ColumnSpec>& GetSpecs() const
    {
        return m_specs;
    }

    const std::string& GetFlag() const
    {
        return m_flag;
    }

  private:
    struct Pair
    {
        std::string text;
        std::string theirs; ///< normalised; empty leaves the column unused
        std::optional<Unit> unit;
    };

    /// @return how well a heading suits a column that the user did not name; less is better
    std::optional<std::size_t> Rank(const Heading& heading, std::size_t column) const;

    std::vector<ColumnSpec> m_specs;
    std::string m_flag;
    std::map<std::size_t, Pair> m_pairs; ///< by spec
};

} // namespace ns3::streaming

#endif // STREAMING_COLUMN_MAP_H
