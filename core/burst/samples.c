#include "core/burst/samples.h"

#include "core/burst/sharpness.h"

static bool describe(const DnPatchReader *reader, const DnDctBasis *basis, int column, int row,
                     DnPatchSample *patch)
{
    const DnBurst *const burst = reader->burst;
    DnPatchValues difference;
    if (dn_patch_difference(reader, column, row, difference) < 1)
        return false;
    dn_patch_gains(reader, column, row, patch->gains);
    patch->kind = dn_patch_class(reader, column, row, patch->gains[0]);
    for (int c = 0; c < burst->reference.colours; c++)
        patch->gains[c] *= dn_frame_gain(reader->aligned);
    const DnPlane *const luma = reader->reference.planes;
    burst->kernels.dct_patch(basis, dn_at(luma, column * DN_MERGE_STEP, row * DN_MERGE_STEP),
                             luma->stride, patch->luma);
    for (int c = 0; c < burst->reference.colours; c++)
        burst->kernels.dct_patch(basis, difference[c], DN_DCT, patch->differences[c]);
    return true;
}

DnStatus dn_sample_patches(DnPatchReader *reader, const DnAlignedFrame *frame, DnTakeSampleFn *take,
                           void *user)
{
    const DnLayer *const layer = &reader->burst->reference;
    const DnDctBasis basis = dn_dct_basis_table();
    DnStatus status = DN_OK;
    for (int i = 0; status == DN_OK && i < dn_sample_count(layer, DN_SAMPLED_SQUARES); i++) {
        status = dn_patches_read_reference(reader, dn_sample_square(layer, DN_SAMPLED_SQUARES, i));
        status = status == DN_OK ? dn_patches_read_frame(reader, frame) : status;
        const DnRect patches = reader->patches;
        DnPatchSample patch = {.index = i * DN_SQUARE_PATCHES_MAX};
        for (int row = patches.y + 1; status == DN_OK && row < dn_bottom(patches); row += 2)
            for (int column = patches.x + 1; column < dn_right(patches); column += 2, patch.index++)
                if (describe(reader, &basis, column, row, &patch))
                    take(user, reader->burst, &patch);
    }
    return status;
}
