// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-workload.h"

#include "ns3/streaming-input-error.h"

#include <cmath>

namespace ns3::streaming
{

ByteRange
GetRange(const MediaObject& object, const Piece& piece)
{
    return {object.ByteAt(piece.start), object.ByteAt(piece.start + piece.watch)};
}

void
Workload::Check() const
{
    double previous = 0;
    for (std::size_t i = 0; i < viewings.size(); ++i)
    {
        const Viewing& viewing = viewings[i];
        const auto refuse = [i](const char* cause) {
            throw InputError("viewing " + std::to_string(i) + " " + cause);
        };
        if (!(viewing.time >= previous))
        {
            refuse("is out of order");
        }
        if (viewing.time > 200 * 365 * 86400.0)
        {
            refuse("lies past the 200 years that a simulation can span");
        }
        if (viewing.object >= catalog->GetN())
        {
            refuse("names an object that is not in the catalog");
        }
        const auto isSound = [&](const Piece& piece) {
            return piece.start >= 0 && piece.watch > 0 && piece.pause >= 0 &&
                   std::isfinite(piece.pause) &&
                   !GetRange(catalog->Get(viewing.object), piece).IsEmpty();
        };
        if (viewing.pieces.empty() ||
            !std::all_of(viewing.pieces.begin(), viewing.pieces.end(), isSound))
        {
            refuse("has a piece with nothing to play");
        }
        previous = viewing.time;
    }
}

uint64_t
Workload::GetViewedBytes() const
{
    uint64_t bytes = 0;
    for (const Viewing& viewing : viewings)
    {
        for (const Piece& piece : viewing.pieces)
        {
            bytes += GetRange(catalog->Get(viewing.object), piece).GetSize();
        }
    }
    return bytes;
}

double
Workload::GetEndTime() const
{
    double last = 0;
    for (const Viewing& viewing : viewings)
    {
        const MediaObject& object = catalog->Get(viewing.object);
        double end = viewing.time;
        for (const Piece& piece : viewing.pieces)
        {
            end += piece.pause + object.GetLength(GetRange(object, piece));
        }
        last = std::max(last, end);
    }
    return last;
}

ObjectId
Workload::GetMostViewed() const
{
    std::vector<std::size_t> counts(catalog->GetN());
    for (const Viewing& viewing : viewings)
    {
        ++counts.at(viewing.object);
    }
    return std::max_element(counts.begin(), counts.end()) - counts.begin();
}

void
Workload::ApplyProfile(const RateProfile& profile, bool keepSizes)
{
    const auto shared = std::make_shared<const RateProfile>(profile);
    auto varied = CreateObject<Catalog>();
    for (MediaObject object : catalog->GetObjects())
    {
        if (object.title)
        {
            throw InputError("the sizes of '" + object.name + "' come from its ladder");
        }
        object.profile = shared;
        if (!keepSizes)
        {
            object.size = GetMediaSize(1, 8 * profile.BytesAt(object.duration));
        }
        varied->Add(std::move(object));
    }
    catalog = varied;
}

void
Workload::ApplyLadder(const Ladder& ladder)
{
    auto titles = CreateObject<Catalog>();
    std::vector<ObjectId> fixed;
    for (const MediaObject& object : catalog->GetObjects())
    {
        fixed.push_back(titles->AddTitle(object, ladder));
    }
    for (Viewing& viewing : viewings)
    {
        viewing.object = fixed.at(viewing.object);
    }
    catalog = titles;
}

} // namespace ns3::streaming
